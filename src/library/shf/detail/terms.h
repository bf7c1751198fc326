// The right-hand side of the SHF, summed over a stretch of time and of each Wiener process.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include "vector.h"

namespace shf::detail {

// A system is separable if its gradients take one vector, so the claim cannot be false.
template <class System, class = void>
inline constexpr bool kIsSeparable = false;
template <class System>
inline constexpr bool
    kIsSeparable<System, std::void_t<decltype(std::declval<const System&>().gradient_q(
                             std::declval<const typename System::Vector&>()))>> = true;

// `Wiener` maps the number of a noise term to its increment over the stretch.
template <class System, class Wiener>
class Terms {
 public:
  using Vector = typename System::Vector;

  Terms(const System& system, double time, Wiener wiener)
      : system_(system), time_(time), wiener_(std::move(wiener)) {}

  // The change of p that the Hamiltonians make at q, as a function of p. For a separable system it
  // is a constant, and iterating on it costs no further force evaluations.
  [[nodiscard]] auto kick_at(const Vector& q) const {
    if constexpr (kIsSeparable<System>) {
      return [change = kick(q)](const Vector& /*p*/) { return change; };
    } else {
      return [*this, q](const Vector& p) { return this->kick(q, p); };
    }
  }

  // The change of q that the Hamiltonians make at p, as a function of q.
  [[nodiscard]] auto drift_at(const Vector& p) const {
    if constexpr (kIsSeparable<System>) {
      return [change = drift(p)](const Vector& /*q*/) { return change; };
    } else {
      return [*this, p](const Vector& q) { return this->drift(q, p); };
    }
  }

  [[nodiscard]] Vector plus_stochastic_drag(Vector sum, const Vector& q, const Vector& p) const {
    for (std::size_t k = 0; k < system_.noise_count(); ++k) {
      sum = add(std::move(sum), wiener_(k), system_.stochastic_drag(k, q, p));
    }
    return sum;
  }

 private:
  template <class... Point>
  [[nodiscard]] Vector kick(const Point&... point) const {
    Vector sum = scale(-time_, system_.gradient_q(point...));
    for (std::size_t k = 0; k < system_.noise_count(); ++k) {
      sum = add(std::move(sum), -wiener_(k), system_.noise_gradient_q(k, point...));
    }
    return sum;
  }

  template <class... Point>
  [[nodiscard]] Vector drift(const Point&... point) const {
    Vector sum = scale(time_, system_.gradient_p(point...));
    for (std::size_t k = 0; k < system_.noise_count(); ++k) {
      sum = add(std::move(sum), wiener_(k), system_.noise_gradient_p(k, point...));
    }
    return sum;
  }

  const System& system_;
  double time_;
  Wiener wiener_;
};

// The stretches that a step of length h is made of.
template <class First, class Second, class Whole>
struct StepTerms {
  double h;
  First first;    // the first half
  Second second;  // the second half
  Whole whole;    // both
  Whole noise;    // the noise of both, with no time passing
};

template <class First, class Second, class Whole>
StepTerms(double, First, Second, Whole, Whole) -> StepTerms<First, Second, Whole>;

}  // namespace shf::detail
