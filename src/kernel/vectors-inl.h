// Vector types, and the moves between one PackedAtom for each atom and one lane for each pair.
// Like every -inl.h file, this is compiled once for each instruction set; hence the odd guard.
#if defined(SHF_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_VECTORS_INL_H
#undef SHF_VECTORS_INL_H
#else
#define SHF_VECTORS_INL_H
#endif

#include "kernel/simd.h"

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "core/quad.h"
#include "kernel/atoms.h"
#include "kernel/search/slots.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

using namespace hwy::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

using DoubleTag = CappedTag<double, 8>;
using WordTag = Repartition<std::uint64_t, DoubleTag>;
using FloatTag = Repartition<float, DoubleTag>;  // twice as many lanes
using IntegerTag = Repartition<std::int32_t, DoubleTag>;
using IndexTag = Repartition<Index, DoubleTag>;
using QuadPartTag = CappedTag<double, 4>;  // a whole Quad, or half of one
using Real = Vec<DoubleTag>;
using Word = Vec<WordTag>;
using Float = Vec<FloatTag>;

constexpr std::size_t kLanes = MaxLanes(DoubleTag());
constexpr std::size_t kQuadLanes = MaxLanes(QuadPartTag());

static_assert(MaxLanes(IndexTag()) <= PairQueue::kPadding, "a vector may overrun only the padding");
static_assert(PairQueue::kPadding % MaxLanes(IndexTag()) == 0, "batches end with whole vectors");

// One Quad in each lane.
struct Quads {
  Real x, y, z, spare;
};

HWY_INLINE Real dot(const Quads& a, const Quads& b) {
  return MulAdd(a.x, b.x, MulAdd(a.y, b.y, Mul(a.z, b.z)));
}

HWY_INLINE Quads scaled(Real factor, const Quads& a) {
  return {Mul(factor, a.x), Mul(factor, a.y), Mul(factor, a.z), Zero(DoubleTag())};
}

// factor * a + b
HWY_INLINE Quads scaled_add(Real factor, const Quads& a, const Quads& b) {
  return {MulAdd(factor, a.x, b.x), MulAdd(factor, a.y, b.y), MulAdd(factor, a.z, b.z), b.spare};
}

HWY_INLINE double* numbers(Quad* quad) {
  return reinterpret_cast<double*>(quad);
}
HWY_INLINE const double* numbers(const Quad* quad) {
  return reinterpret_cast<const double*>(quad);
}

HWY_INLINE Quads load_quads(const Quad* from) {
  Quads q;
  LoadInterleaved4(DoubleTag(), numbers(from), q.x, q.y, q.z, q.spare);
  return q;
}

HWY_INLINE void store_quads(const Quads& q, Quad* to) {
  StoreInterleaved4(q.x, q.y, q.z, q.spare, DoubleTag(), numbers(to));
}

// Looks up a number for each lane. A gather is slow, so a table that fits is kept in a register.
class SmallTable {
 public:
  SmallTable(const double* values, std::size_t size) : values_(values), fits_(size <= kLanes) {
    std::array<double, kLanes> padded{};
    std::copy_n(values, std::min(size, kLanes), padded.begin());
    held_ = LoadU(DoubleTag(), padded.data());
  }

  HWY_INLINE Real operator[](Word entry) const {
    const auto index = BitCast(RebindToSigned<WordTag>(), entry);
    return fits_ ? TableLookupLanes(held_, IndicesFromVec(DoubleTag(), index))
                 : GatherIndex(DoubleTag(), values_, index);
  }

 private:
  Real held_;
  const double* values_;
  bool fits_;
};

// For each mask of up to 8 lanes, the lanes that are set.
constexpr auto kSetLanes = [] {
  std::array<std::array<std::int32_t, 8>, 256> table{};
  for (std::size_t bits = 0; bits < table.size(); ++bits) {
    for (std::int32_t lane = 0, count = 0; lane < 8; ++lane) {
      if ((bits >> lane & 1U) != 0) table[bits][count++] = lane;
    }
  }
  return table;
}();

// Bit n is lane n of the mask.
template <class D>
HWY_INLINE std::uint64_t bits_of(D d, Mask<D> mask) {
  std::array<std::uint8_t, 8> bytes{};
  StoreMaskBits(d, mask, bytes.data());
  std::uint64_t bits = 0;  // Highway runs only on little-endian machines
  std::memcpy(&bits, bytes.data(), (MaxLanes(D()) + 7) / 8);
  return bits;
}

// Writes a whole vector that begins with the chosen lanes, and returns their number.
template <class D = IndexTag>
HWY_INLINE std::size_t store_chosen(Vec<D> values, Mask<D> chosen, Index* to) {
  const D d;
  if constexpr (MaxLanes(D()) == 8) {  // here, Highway 1.0's Compress copies its table on each call
    StoreU(TableLookupLanes(values, SetTableIndices(d, kSetLanes[bits_of(d, chosen)].data())), d,
           to);
  } else {
    StoreU(Compress(values, chosen), d, to);
  }
  return CountTrue(d, chosen);
}

// Part of a Quad, from `lane` on, read from an x, y, z that may be the last in its array.
template <class D = QuadPartTag>
HWY_INLINE Vec<D> load_three(const double* xyz, std::size_t lane) {
  const D part;
  if constexpr (MaxLanes(D()) == 4) {
    return MaskedLoad(FirstN(part, 3), part, xyz);
  } else {
    return lane == 0 ? LoadU(part, xyz) : Set(part, xyz[2]);
  }
}

// Four vectors of Quads laid end to end become one Quad in each lane.
template <class V>
HWY_INLINE Quads transposed(const std::array<V, 4>& v) {
  const DFromV<V> d;
  if constexpr (MaxLanes(DFromV<V>()) == 4) {  // ConcatEven would take two instructions
    const V xz01 = InterleaveLower(d, v[0], v[1]);
    const V yw01 = InterleaveUpper(d, v[0], v[1]);
    const V xz23 = InterleaveLower(d, v[2], v[3]);
    const V yw23 = InterleaveUpper(d, v[2], v[3]);
    return {ConcatLowerLower(d, xz23, xz01), ConcatLowerLower(d, yw23, yw01),
            ConcatUpperUpper(d, xz23, xz01), ConcatUpperUpper(d, yw23, yw01)};
  } else {
    const V xz01 = ConcatEven(d, v[1], v[0]);
    const V yw01 = ConcatOdd(d, v[1], v[0]);
    const V xz23 = ConcatEven(d, v[3], v[2]);
    const V yw23 = ConcatOdd(d, v[3], v[2]);
    return {ConcatEven(d, xz23, xz01), ConcatEven(d, yw23, yw01), ConcatOdd(d, xz23, xz01),
            ConcatOdd(d, yw23, yw01)};
  }
}

// One Quad in each lane, where part(n, lane) is that part of the Quad for lane n. Loading whole
// atoms and transposing is far cheaper than gathering each number.
template <class Part, class D = DoubleTag>
HWY_INLINE Quads collect_quads(Part part) {
  std::array<Vec<D>, 4> v;
  for (std::size_t k = 0; k < 4; ++k) {
    if constexpr (MaxLanes(D()) == 8) {
      v[k] = Combine(D(), part(2 * k + 1, 0), part(2 * k, 0));
    } else {
      v[k] = part(k * kQuadLanes / 4, k * kQuadLanes % 4);
    }
  }
  return transposed(v);
}

// For a vector's worth of pairs of slots.
HWY_INLINE Real square_of_distance(const PackedAtom* packed, const Index* first,
                                   const Index* second) {
  const Quads r = collect_quads([&](std::size_t n, std::size_t lane) HWY_ATTR {
    return Sub(Load(QuadPartTag(), numbers(&packed[first[n]].position) + lane),
               Load(QuadPartTag(), numbers(&packed[second[n]].position) + lane));
  });
  return dot(r, r);
}

template <class T>
HWY_INLINE T* at_offset(T* array, Offset offset) {
  using Byte = std::conditional_t<std::is_const_v<T>, const char, char>;
  return reinterpret_cast<T*>(reinterpret_cast<Byte*>(array) +
                              (sizeof(T) >> kOffsetShift) * offset);
}

// The first atom less the second, for a vector's worth of pairs. The one exception is the fourth
// number of the velocities, which is added; see PackedAtom. Each pair's separation is also written
// to `separations`.
template <class D = DoubleTag>
HWY_INLINE std::array<Quads, 2> differences(const PackedAtom* packed, const Offset* first,
                                            const Offset* second, Quad* separations) {
  static constexpr PackedAtom kSigns{{-1, -1, -1, -1}, {-1, -1, -1, 1}};
  const D d;
  const auto piece = [&](std::size_t pair, std::size_t lane) HWY_ATTR {
    return MulAdd(Load(d, numbers(&at_offset(packed, second[pair])->position) + lane),
                  Load(d, numbers(&kSigns.position) + lane),
                  Load(d, numbers(&at_offset(packed, first[pair])->position) + lane));
  };
  std::array<Vec<D>, 4> r;
  std::array<Vec<D>, 4> u;
  for (std::size_t k = 0; k < 4; ++k) {
    if constexpr (MaxLanes(D()) == 8) {
      const Vec<D> even = piece(2 * k, 0);
      const Vec<D> odd = piece(2 * k + 1, 0);
      r[k] = ConcatLowerLower(d, odd, even);
      u[k] = ConcatUpperUpper(d, odd, even);
    } else {
      r[k] = piece(k * kLanes / 4, k * kLanes % 4);
      u[k] = piece(k * kLanes / 4, k * kLanes % 4 + 4);
    }
    Store(r[k], d, numbers(separations) + k * kLanes);
  }
  return {transposed(r), transposed(u)};
}

// Room for Quads that, unlike an array of them, costs nothing to make.
template <std::size_t kCount>
class RawQuads {  // NOLINT(*-member-init)
 public:
  Quad* data() { return reinterpret_cast<Quad*>(bytes_.data()); }
  Quad& operator[](std::size_t k) { return data()[k]; }

 private:
  alignas(64) std::array<std::byte, kCount * sizeof(Quad)> bytes_;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
