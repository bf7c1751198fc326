// The damped Kubo oscillator, a system for shf::Integrator whose solution is known:
//   H = (p^2 + q^2) / 2,   h = sigma H,   F^D = -epsilon p,   F^SD = sigma F^D.
#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>

#include "library/shf/integrator.h"

namespace shf {

struct KuboOscillator {
  using Vector = std::array<double, 1>;
  using State = PathState<Vector>;

  double epsilon = 0;  // below 2, where it is underdamped
  double sigma = 0;
  double q0 = 0;
  double p0 = 1;

  static std::size_t noise_count() { return 1; }
  static Vector gradient_q(const Vector& q) { return q; }
  static Vector gradient_p(const Vector& p) { return p; }
  [[nodiscard]] Vector noise_gradient_q(std::size_t /*k*/, const Vector& q) const {
    return {sigma * q[0]};
  }
  [[nodiscard]] Vector noise_gradient_p(std::size_t /*k*/, const Vector& p) const {
    return {sigma * p[0]};
  }
  [[nodiscard]] Vector drag(const Vector& /*q*/, const Vector& p) const {
    return {-epsilon * p[0]};
  }
  [[nodiscard]] Vector stochastic_drag(std::size_t /*k*/, const Vector& /*q*/,
                                       const Vector& p) const {
    return {-epsilon * sigma * p[0]};
  }

  static double hamiltonian(const State& state) {
    return (state.q()[0] * state.q()[0] + state.p()[0] * state.p()[0]) / 2;
  }

  [[nodiscard]] State start() const { return {{q0}, {p0}}; }

  // Where the path is at time t if its Wiener process has reached w: the noise only changes the
  // clock of a plain damped oscillator.
  [[nodiscard]] State exact_state(double t, double w) const {
    const std::complex<double> q = amplitude() * std::exp(rate() * (t + sigma * w));
    return {{q.real()}, {(rate() * q).real()}};
  }

  // On the clock s, H = |A|^2 exp(-epsilon s) / 2 + Re(A^2 (1 + r^2) exp(2 r s)) / 4, for the
  // amplitude A and rate r. Since s is Gaussian, each exponential has a mean in closed form.
  [[nodiscard]] double exact_mean_hamiltonian(double t) const {
    const auto mean_exponential = [&](std::complex<double> r) {
      return std::exp((r + r * r * sigma * sigma / 2.0) * t);
    };
    const std::complex<double> a = amplitude();
    const std::complex<double> r = rate();
    return std::real(std::norm(a) * mean_exponential(-epsilon) / 2.0 +
                     a * a * (1.0 + r * r) * mean_exponential(2.0 * r) / 4.0);
  }

 private:
  // Without noise, q(t) is the real part of amplitude() exp(rate() t).
  [[nodiscard]] std::complex<double> rate() const {
    return {-epsilon / 2, std::sqrt(1 - epsilon * epsilon / 4)};
  }
  [[nodiscard]] std::complex<double> amplitude() const {
    return {q0, -(p0 + epsilon * q0 / 2) / rate().imag()};
  }
};

}  // namespace shf
