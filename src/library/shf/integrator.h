// Integrators for the stochastic Hamiltonian formulation (SHF) of Peng, Arai and Yasuoka,
// arXiv:2203.12183. With "o" for a Stratonovich product,
//
//   dq =   dH/dp dt         + sum_k   dh_k/dp           o dW_k
//   dp = (-dH/dq + F^D) dt  + sum_k (-dh_k/dq + F^SD_k) o dW_k
//
// A `System` has a type `Vector`, such as std::array<double, N> or std::vector<double>, and these
// const or static functions, all but the first returning a Vector:
//
//   noise_count()                                           the number of terms k
//   gradient_q(q, p)            gradient_p(q, p)            of H
//   noise_gradient_q(k, q, p)   noise_gradient_p(k, q, p)   of h_k
//   drag(q, p)                  stochastic_drag(k, q, p)    F^D and F^SD_k
//
// If all Hamiltonians are separable, leave p out of both gradients in q, and q out of both in p.
#pragma once

#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>

#include "detail/fixed_point.h"
#include "detail/terms.h"
#include "detail/vector.h"
#include "errors.h"
#include "options.h"
#include "wiener.h"

namespace shf {

// A point of a path. Its parts cannot be set singly, so the lag never outlives its momentum.
template <class Vector>
class PathState {
 public:
  PathState(Vector q, const Vector& p) : PathState(std::move(q), p, p) {}
  // Continues a saved path.
  PathState(Vector q, Vector p, Vector lag)
      : q_(std::move(q)), p_(std::move(p)), lag_(std::move(lag)) {}

  [[nodiscard]] const Vector& q() const { return q_; }
  [[nodiscard]] const Vector& p() const { return p_; }
  // The last step's prediction of p, at which SV-AB takes the drag unless alpha is 1.
  [[nodiscard]] const Vector& lag() const { return lag_; }

 private:
  Vector q_;
  Vector p_;
  Vector lag_;
};

template <class System>
class Integrator {
 public:
  using Vector = typename System::Vector;
  using State = PathState<Vector>;

  // Throws std::invalid_argument for a parameter out of range.
  Integrator(System system, const Scheme& scheme, const IntegratorOptions& options = {})
      : system_(std::move(system)), scheme_(scheme), options_(options) {
    if (const auto* ab = std::get_if<AbParameters>(&scheme)) {
      require_fraction("alpha", ab->alpha);
      require_fraction("beta", ab->beta);
      require_fraction("lambda1", ab->lambda1);
      require_fraction("lambda2", ab->lambda2);
    } else if (const auto* ba = std::get_if<BaParameters>(&scheme)) {
      require_fraction("lambda", ba->lambda);
    }
    require(options.tolerance > 0 && options.tolerance < 1, "tolerance", "between 0 and 1",
            options.tolerance);
    require(options.max_iterations > 0, "max_iterations", "at least 1", options.max_iterations);
  }

  // The state a time h later. `noise` is a container with one WienerIncrement for each noise term.
  // Throws StepFailure if the step cannot be taken.
  template <class Increments>
  [[nodiscard]] State step(const State& state, double h, const Increments& noise) const {
    require(std::isfinite(h) && h > 0, "the time step", "positive", h);
    if (noise.size() != system_.noise_count()) {
      throw std::invalid_argument("shf: a step needs one increment for each of the " +
                                  std::to_string(system_.noise_count()) + " noise terms, not " +
                                  std::to_string(noise.size()));
    }
    const bool equal = options_.halves == Halves::kEqual;
    const auto first = [&](std::size_t k) { return equal ? noise[k].whole() / 2 : noise[k].first; };
    const auto second = [&](std::size_t k) { return noise[k].whole() - first(k); };
    const auto whole = [&](std::size_t k) { return noise[k].whole(); };
    const detail::StepTerms terms{
        h, detail::Terms(system_, h / 2, first), detail::Terms(system_, h / 2, second),
        detail::Terms(system_, h, whole), detail::Terms(system_, 0, whole)};

    State next = std::visit([&](const auto& scheme) { return this->advance(scheme, state, terms); },
                            scheme_);
    detail::finite_size(next.q());
    detail::finite_size(next.p());
    return next;
  }

 private:
  template <class Step>
  [[nodiscard]] State advance(EulerA /*scheme*/, const State& now, const Step& step) const {
    require_constant_noise(now, step.noise);
    Vector q = solve(now.q(), step.whole.drift_at(now.p()));
    const Vector p = sum(sum(now.p(), step.whole.kick_at(q)(now.p())), external(now, step));
    return {std::move(q), p};
  }

  template <class Step>
  [[nodiscard]] State advance(EulerB /*scheme*/, const State& now, const Step& step) const {
    require_constant_noise(now, step.noise);
    const Vector p = solve(sum(now.p(), external(now, step)), step.whole.kick_at(now.q()));
    return {sum(now.q(), step.whole.drift_at(p)(now.q())), p};
  }

  // Half a kick, a drift, half a kick.
  template <class Step>
  [[nodiscard]] State advance(const AbParameters& ab, const State& now, const Step& step) const {
    using detail::add;
    const Vector& q = now.q();
    const Vector& p = now.p();
    const double h = step.h;

    const Vector drag = system_.drag(q, detail::blend(ab.alpha, p, now.lag()));
    const auto first_kick = step.first.kick_at(q);
    const Vector p_half = solve(add(p, h / 2, drag), [&](const Vector& trial) {
      return step.first.plus_stochastic_drag(first_kick(trial), q, at_start() ? p : trial);
    });
    const Vector& p_noise = at_start() ? p : p_half;

    // The predictions follow the forces of the first half-kick for a whole step.
    const Vector impulse =
        step.whole.plus_stochastic_drag(add(step.whole.kick_at(q)(p_half), h, drag), q, p_noise);
    const Vector ahead = add(p, ab.lambda2, impulse);

    const Vector q_next =
        solve(sum(q, step.first.drift_at(p_half)(q)), step.second.drift_at(p_half));

    const Vector undamped = step.second.plus_stochastic_drag(
        sum(p_half, step.second.kick_at(q_next)(p_half)), at_start() ? q : q_next, p_noise);
    const auto damping = [&](const Vector& trial) {
      return detail::scale(h / 2, system_.drag(q_next, detail::blend(ab.beta, ahead, trial)));
    };
    return {q_next, ab.is_implicit() ? solve(undamped, damping) : sum(undamped, damping(ahead)),
            add(p, ab.lambda1, impulse)};
  }

  // Half a drift, a kick, half a drift.
  template <class Step>
  [[nodiscard]] State advance(const BaParameters& ba, const State& now, const Step& step) const {
    using detail::add;
    const Vector& p = now.p();
    const double h = step.h;

    const Vector q_half = solve(now.q(), step.first.drift_at(p));

    // The change of p as the forces at p predict it.
    const Vector impulse = step.whole.plus_stochastic_drag(
        add(step.whole.kick_at(q_half)(p), h, system_.drag(q_half, p)), q_half, p);
    Vector known = step.whole.plus_stochastic_drag(sum(p, step.first.kick_at(q_half)(p)),
                                                   at_start() ? now.q() : q_half,
                                                   at_start() ? p : add(p, 0.5, impulse));
    if (!ba.implicit_drag) known = add(known, h, system_.drag(q_half, add(p, ba.lambda, impulse)));

    const auto second_kick = step.second.kick_at(q_half);
    const Vector p_next = solve(known, [&](const Vector& trial) {
      if (!ba.implicit_drag) return second_kick(trial);
      return add(second_kick(trial), h, system_.drag(q_half, detail::blend(ba.lambda, trial, p)));
    });
    return {sum(q_half, step.second.drift_at(p_next)(q_half)), p_next};
  }

  // The impulse of both external forces in an Euler step.
  template <class Step>
  [[nodiscard]] Vector external(const State& now, const Step& step) const {
    return step.whole.plus_stochastic_drag(detail::scale(step.h, system_.drag(now.q(), now.p())),
                                           now.q(), now.p());
  }

  // An Euler step lacks the Stratonovich correction, so it converges only where that is zero:
  // where the noise does not move the variables on which it depends.
  template <class Terms>
  void require_constant_noise(const State& now, const Terms& noise) const {
    const auto changes = [&](const Vector& q, const Vector& p) {
      return std::pair(noise.drift_at(p)(q), noise.plus_stochastic_drag(noise.kick_at(q)(p), q, p));
    };
    const auto here = changes(now.q(), now.p());
    const double allowed =
        options_.tolerance * (detail::finite_size(here.first) + detail::finite_size(here.second));
    for (const auto& there : {changes(sum(now.q(), here.first), now.p()),
                              changes(now.q(), sum(now.p(), here.second))}) {
      if (detail::largest(detail::add(there.first, -1, here.first)) > allowed ||
          detail::largest(detail::add(there.second, -1, here.second)) > allowed) {
        throw std::invalid_argument(
            "shf: Euler-A and Euler-B do not converge when the noise depends on a variable that it "
            "moves; use SV-AB or SV-BA");
      }
    }
  }

  // Solves x = known + change(x).
  template <class Change>
  [[nodiscard]] Vector solve(const Vector& known, const Change& change) const {
    return detail::fixed_point(
        known, [&](const Vector& x) { return sum(known, change(x)); }, options_.tolerance,
        options_.max_iterations);
  }

  [[nodiscard]] bool at_start() const { return options_.stochastic_drag == StochasticDrag::kStart; }

  static Vector sum(const Vector& x, const Vector& y) { return detail::add(x, 1, y); }

  static void require(bool holds, const char* name, const char* accepted, double value) {
    if (holds) return;
    throw std::invalid_argument(std::string("shf: ") + name + " must be " + accepted + ", not " +
                                std::to_string(value));
  }

  static void require_fraction(const char* name, double value) {
    require(value >= 0 && value <= 1, name, "from 0 to 1", value);
  }

  System system_;
  Scheme scheme_;
  IntegratorOptions options_;
};

}  // namespace shf
