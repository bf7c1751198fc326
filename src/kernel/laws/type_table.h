// A struct of parameters for every pair of atom types, laid out for the kernel.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <vector>

#include "kernel/laws/per_type_pair.h"

namespace shf {

// One member of the struct.
struct TypeColumn {
  std::vector<double> values;  // at (type - 1) * types + other type - 1
  bool is_uniform = true;      // if so, the kernel need not look it up
};

// `Parameters` has only doubles as members.
template <class Parameters>
class TypeTable {
 public:
  static constexpr std::size_t kColumns = sizeof(Parameters) / sizeof(double);

  TypeTable() = default;

  // `parameters(i, j)` is asked for 1 <= i <= j <= types.
  template <class Lookup>
  TypeTable(int types, Lookup parameters) {
    const auto size = static_cast<std::size_t>(types);
    for (TypeColumn& column : columns_) column.values.resize(size * size);
    for_each_type_pair(types, [&](int i, int j) {
      const Parameters given = parameters(i, j);
      std::array<double, kColumns> row{};
      std::memcpy(row.data(), &given, sizeof given);
      for (std::size_t n = 0; n < kColumns; ++n) {
        std::vector<double>& values = columns_[n].values;
        values[(i - 1) * size + j - 1] = values[(j - 1) * size + i - 1] = row[n];
        columns_[n].is_uniform &= row[n] == values[0];
      }
    });
  }

  [[nodiscard]] const TypeColumn& column(std::size_t n) const { return columns_[n]; }

 private:
  std::array<TypeColumn, kColumns> columns_;
};

}  // namespace shf
