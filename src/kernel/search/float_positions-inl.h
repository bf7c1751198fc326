// Prepares slots for the pair search, which works in single precision.
#if defined(SHF_FLOAT_POSITIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_FLOAT_POSITIONS_INL_H
#undef SHF_FLOAT_POSITIONS_INL_H
#else
#define SHF_FLOAT_POSITIONS_INL_H
#endif

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "kernel/search/cell_grid.h"
#include "kernel/search/pair_search.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// Float positions are in cutoffs, from the centre of the grid.
struct Frame {
  std::array<double, 3> centre{};
  double scale;
  std::array<float, 3> edge{};  // one cutoff beyond the grid
  GridAxis slices;
  float limit;  // on half the square of a distance in floats

  Frame(const CellGrid& grid, double cutoff) : scale(1 / cutoff), slices(grid.slices()) {
    double largest = 0;
    for (const GridAxis& axis : {grid.slices(), grid.rows(), grid.planes()}) {
      const double half = axis.length() / 2;
      centre[axis.coordinate] = axis.origin + half;
      edge[axis.coordinate] = static_cast<float>(half * scale + 1);
      largest += std::pow(half * scale + 1, 2);
    }
    // Single precision may let in too many pairs, but must never miss one. The test errs by less
    // than eleven roundings of the square of the grid's half diagonal.
    limit = static_cast<float>(0.5 + 12 * 0x1p-24 * largest);
  }
};

// Fills in `slots`, and overruns them by less than a vector. The frame and the pointers are copies,
// which cannot alias what is stored.
inline void convert_to_floats(Frame frame, const PackedAtom* packed, Range slots,
                              FloatPositions& approximate) {
  const std::array position = {approximate.position[0].data(), approximate.position[1].data(),
                               approximate.position[2].data()};
  float* half_square = approximate.half_square.data();
  float* allowance = approximate.allowance.data();
  std::int32_t* slice = approximate.slice.data();

  const DoubleTag d;
  const Rebind<float, DoubleTag> floats;
  const Rebind<std::int32_t, DoubleTag> ints;
  const GridAxis& along = frame.slices;
  for (std::size_t slot = slots.begin; slot < slots.end; slot += kLanes) {
    const Quads quads = collect_quads([&](std::size_t n, std::size_t lane) HWY_ATTR {
      return Load(QuadPartTag(), numbers(&packed[slot + n].position) + lane);
    });
    const std::array<Real, 3> exact = {quads.x, quads.y, quads.z};
    for (std::size_t c = 0; c < 3; ++c) {
      const Real centred = Mul(Sub(exact[c], Set(d, frame.centre[c])), Set(d, frame.scale));
      StoreU(DemoteTo(floats, centred), floats, position[c] + slot);
    }
    const Real cell = Mul(Sub(quads.x, Set(d, along.origin)), Set(d, along.cells_per_length));
    StoreU(DemoteTo(ints, Clamp(cell, Zero(d), Set(d, along.cells - 1))), ints, slice + slot);
  }

  const FloatTag f;
  for (std::size_t slot = slots.begin; slot < slots.end; slot += Lanes(f)) {
    Float square = Zero(f);
    for (std::size_t c = 0; c < 3; ++c) {
      // Pulling strays in to the grid's edge only ever brings atoms closer together.
      const Float x =
          Clamp(LoadU(f, position[c] + slot), Set(f, -frame.edge[c]), Set(f, frame.edge[c]));
      StoreU(x, f, position[c] + slot);
      square = MulAdd(x, x, square);
    }
    StoreU(Mul(square, Set(f, 0.5F)), f, half_square + slot);
    StoreU(NegMulAdd(square, Set(f, 0.5F), Set(f, frame.limit)), f, allowance + slot);
  }
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
