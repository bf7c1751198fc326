// A law's parameters for each pair of a batch.
#if defined(SHF_PARAMETER_COLUMNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHF_PARAMETER_COLUMNS_INL_H
#undef SHF_PARAMETER_COLUMNS_INL_H
#else
#define SHF_PARAMETER_COLUMNS_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/laws/type_table.h"
#include "kernel/pair/friction_list.h"
#include "kernel/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// One number for each pair of a batch.
template <class T>
using Column = FrictionList::Block::Column<T>;

HWY_NOINLINE inline void look_up_column(const TypeColumn& column,
                                        const Column<std::uint64_t>& entries, std::size_t count,
                                        Column<double>& found) {
  const double* values = column.values.data();
  if (column.values.size() <= kLanes) {
    const SmallTable small(values, column.values.size());
    for (std::size_t k = 0; k < count; k += kLanes) {
      Store(small[Load(WordTag(), &entries[k])], DoubleTag(), &found[k]);
    }
    return;
  }
  if (kLanes == 8 && column.values.size() <= 4 * kLanes) {  // up to five types, in four registers
    const DoubleTag d;
    std::array<double, 4 * kLanes> padded{};
    std::copy(column.values.begin(), column.values.end(), padded.begin());
    for (std::size_t k = 0; k < count; k += kLanes) {
      const Word entry = Load(WordTag(), &entries[k]);
      const auto lane = IndicesFromVec(d, And(entry, Set(WordTag(), kLanes - 1)));
      const auto part = [&](std::size_t n) HWY_ATTR {
        return TableLookupLanes(LoadU(d, &padded[n * kLanes]), lane);
      };
      const auto is_odd = RebindMask(d, TestBit(entry, Set(WordTag(), kLanes)));
      const auto is_high = RebindMask(d, TestBit(entry, Set(WordTag(), 2 * kLanes)));
      Store(IfThenElse(is_high, IfThenElse(is_odd, part(3), part(2)),
                       IfThenElse(is_odd, part(1), part(0))),
            d, &found[k]);
    }
    return;
  }
  for (std::size_t k = 0; k < count; k += 4) {  // plain loads are faster than a gather
    for (std::size_t n = k; n < k + 4; ++n) found[n] = values[entries[n]];
  }
}

template <template <class> class Parameters>
class ParameterColumns {  // NOLINT(*-member-init): look_up writes the columns that are not uniform
 public:
  using Table = TypeTable<Parameters<double>>;

  explicit ParameterColumns(const Table& table) : table_(table) {
    for (std::size_t n = 0; n < Table::kColumns; ++n) {
      const TypeColumn& column = table.column(n);
      if (column.is_uniform) columns_[n].fill(column.values[0]);
      is_uniform_ &= column.is_uniform;
    }
  }

  // If so, no batch needs `look_up`.
  [[nodiscard]] bool is_uniform() const { return is_uniform_; }

  // `entries` are the places of the pairs' types in a TypeColumn.
  void look_up(const Column<std::uint64_t>& entries, std::size_t count) {
    for (std::size_t n = 0; n < Table::kColumns; ++n) {
      const TypeColumn& column = table_.column(n);
      if (!column.is_uniform) look_up_column(column, entries, count, columns_[n]);
    }
  }

  // For a vector of pairs from k on. The compiler drops the loads of members that go unused.
  [[nodiscard]] HWY_INLINE Parameters<Real> at(std::size_t k) const {
    return load(k, std::make_index_sequence<Table::kColumns>());
  }

 private:
  template <std::size_t... kMembers>
  [[nodiscard]] HWY_INLINE Parameters<Real> load(std::size_t k,
                                                 std::index_sequence<kMembers...>) const {
    return {Load(DoubleTag(), &columns_[kMembers][k])...};
  }

  std::array<Column<double>, Table::kColumns> columns_;
  const Table& table_;
  bool is_uniform_ = true;
};

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
