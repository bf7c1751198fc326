// One term of a pair style: its cutoff, force law and friction, for every pair of atom types.
#pragma once

#include <cmath>
#include <cstddef>
#include <variant>
#include <vector>

#include "kernel/laws/parameters.h"
#include "kernel/laws/type_table.h"

namespace shf {

// With w = 1 - r / cutoff, the friction is gamma * w^(2 exponent) along the pair, and likewise with
// the transverse values across it.
struct Friction {
  double gamma = 0;
  double transverse_gamma = 0;
  double exponent = 1;
  double transverse_exponent = 1;
};

// What acts between two types. `Law` is one of parameters.h.
template <template <class> class Law>
struct Interaction {
  double cutoff = 0;  // 0 for types that do not interact
  Law<double> law{};
  Friction friction{};  // only beside SoftRepulsion and ManyBody
};

// The cutoff and the friction, in the form in which the kernel uses them.
template <class T>
struct InverseCutoff {
  T value;
};

template <class T>
struct FrictionRoots {
  T root_gamma;
  T root_transverse_gamma;
  T exponent;
  T transverse_exponent;
};

class ForceTable {
 public:
  // `interaction(i, j)` is asked for 1 <= i <= j <= types, and gives an Interaction.
  template <class Lookup>
  ForceTable(int types, Lookup interaction)
      : types_(types),
        cutoffs_(types_ * types_),
        inverse_cutoffs_(
            types,
            [&](int i, int j) {
              return InverseCutoff<double>{inverse_of_cutoff(interaction(i, j).cutoff)};
            }),
        law_(TypeTable<decltype(interaction(1, 1).law)>(
            types, [&](int i, int j) { return interaction(i, j).law; })) {
    friction_ = {types, [&](int i, int j) {
                   const auto given = interaction(i, j);
                   cutoffs_[entry(i, j)] = cutoffs_[entry(j, i)] = given.cutoff;
                   return take_roots(given.cutoff > 0 ? given.friction : Friction());
                 }};
  }

  [[nodiscard]] std::size_t types() const { return types_; }
  // A row and a column for each type.
  [[nodiscard]] const std::vector<double>& cutoffs() const { return cutoffs_; }
  [[nodiscard]] double cutoff(int i, int j) const { return cutoffs_[entry(i, j)]; }
  [[nodiscard]] const auto& inverse_cutoffs() const { return inverse_cutoffs_; }

  // Null unless the term has that law.
  template <template <class> class Law>
  [[nodiscard]] const TypeTable<Law<double>>* law() const {
    return std::get_if<TypeTable<Law<double>>>(&law_);
  }

  [[nodiscard]] const auto& friction() const { return friction_; }
  [[nodiscard]] bool has_transverse() const { return has_transverse_; }
  [[nodiscard]] bool has_exponents() const { return has_exponents_; }

 private:
  [[nodiscard]] std::size_t entry(std::size_t i, std::size_t j) const {
    return (i - 1) * types_ + j - 1;
  }

  FrictionRoots<double> take_roots(const Friction& f) {
    const FrictionRoots<double> roots{std::sqrt(f.gamma), std::sqrt(f.transverse_gamma), f.exponent,
                                      f.transverse_gamma > 0 ? f.transverse_exponent : 1};
    has_transverse_ |= f.transverse_gamma > 0;
    has_exponents_ |= roots.exponent != 1 || roots.transverse_exponent != 1;
    return roots;
  }

  std::size_t types_;
  std::vector<double> cutoffs_;
  TypeTable<InverseCutoff<double>> inverse_cutoffs_;
  std::variant<TypeTable<SoftRepulsion<double>>, TypeTable<ManyBody<double>>,
               TypeTable<SlaterCoulomb<double>>, TypeTable<LucyDensity<double>>>
      law_;
  TypeTable<FrictionRoots<double>> friction_;
  bool has_transverse_ = false;
  bool has_exponents_ = false;
};

}  // namespace shf
