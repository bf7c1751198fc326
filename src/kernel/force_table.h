// The force law of a style, and its coefficients for every pair of atom types.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace shf {

// Closer than this, a pair has no direction and so no force. The value is that of stock LAMMPS.
constexpr double kCoincident = 1e-10;

// laws-inl.h has their equations.
enum class Law : std::uint8_t { kSoftRepulsion, kManyBody, kSlaterCoulomb, kDensity };

// With w = 1 - r / cutoff, the friction is gamma * w^(2 exponent) along the pair, and likewise with
// the transverse values across it.
struct Coefficients {
  double strength = 0;  // of the conservative force
  double gamma = 0;
  double transverse_gamma = 0;
  double exponent = 1;
  double transverse_exponent = 1;
  double cutoff = 0;           // 0 for types that do not interact
  double second_strength = 0;  // for a law with two terms
  double second_cutoff = 0;
};

class ForceTable {
 public:
  enum Name : std::size_t {
    kStrength,
    kInverseCutoff,
    kRootGamma,
    kRootTransverseGamma,
    kExponent,
    kTransverseExponent,
    kSecondStrength,
    kInverseSecondCutoff,
    kNames
  };

  struct Column {
    std::vector<double> values;  // at (type - 1) * types() + other type - 1
    bool is_uniform = true;      // if so, the kernel need not look it up
  };

  ForceTable() = default;

  // `coefficients(i, j)` is asked for 1 <= i <= j <= types.
  template <class Lookup>
  ForceTable(int types, Lookup coefficients, Law law = Law::kSoftRepulsion)
      : law_(law), types_(types), cutoffs_(types_ * types_) {
    for (Column& column : columns_) column.values.resize(types_ * types_);
    for (int i = 1; i <= types; ++i) {
      for (int j = i; j <= types; ++j) set(i, j, coefficients(i, j));
    }
  }

  [[nodiscard]] Law law() const { return law_; }
  [[nodiscard]] std::size_t types() const { return types_; }
  [[nodiscard]] const Column& column(std::size_t name) const { return columns_[name]; }
  [[nodiscard]] const std::vector<double>& cutoffs() const { return cutoffs_; }
  [[nodiscard]] double cutoff(int i, int j) const { return cutoffs_[entry(i, j)]; }
  [[nodiscard]] bool has_transverse() const { return has_transverse_; }
  [[nodiscard]] bool has_exponents() const { return has_exponents_; }

 private:
  [[nodiscard]] std::size_t entry(std::size_t i, std::size_t j) const {
    return (i - 1) * types_ + j - 1;
  }

  void set(std::size_t i, std::size_t j, const Coefficients& c) {
    constexpr double kOutOfReach = 1e150;  // the inverse of a cutoff of 0
    std::array<double, kNames> row = {0, kOutOfReach, 0, 0, 1, 1, 0, kOutOfReach};
    if (c.cutoff > 0) {
      row = {c.strength,         1 / c.cutoff,
             std::sqrt(c.gamma), std::sqrt(c.transverse_gamma),
             c.exponent,         c.transverse_gamma > 0 ? c.transverse_exponent : 1,
             c.second_strength,  c.second_cutoff > 0 ? 1 / c.second_cutoff : kOutOfReach};
    }
    cutoffs_[entry(i, j)] = cutoffs_[entry(j, i)] = c.cutoff;
    has_transverse_ |= row[kRootTransverseGamma] > 0;
    has_exponents_ |= row[kExponent] != 1 || row[kTransverseExponent] != 1;
    for (std::size_t name = 0; name < kNames; ++name) {
      std::vector<double>& values = columns_[name].values;
      values[entry(i, j)] = values[entry(j, i)] = row[name];
      columns_[name].is_uniform &= row[name] == values[0];
    }
  }

  Law law_ = Law::kSoftRepulsion;
  std::size_t types_ = 0;
  std::array<Column, kNames> columns_;
  std::vector<double> cutoffs_;
  bool has_transverse_ = false;
  bool has_exponents_ = false;
};

}  // namespace shf
