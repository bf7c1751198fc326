#include "step/shadow_history.h"

#include <algorithm>
#include <array>

namespace shf {

namespace {

double square(const Quad& vector) {
  return dot(vector, vector);
}

double inverse_mass_of_any(const ChangedSystem& system, std::size_t i) {
  return system.ours.inverse_mass(i) + system.others.inverse_mass(i);
}

// Sets `array` to fresh(i) plus departure(i), the latter without its momentum and with no part that
// a constraint holds. Only our own atoms can make up for the momentum.
template <class Fresh, class Departure>
void blend(const ChangedSystem& system, Field& momenta, double* array, Fresh fresh,
           Departure departure) {
  const std::size_t owned = system.ours.owned;
  momenta.assign(owned, {});
  std::array<Quad, 2> sums{};  // for our atoms and for the others; the spares are masses
  for (std::size_t i = 0; i < owned; ++i) {
    const double inverse_mass = inverse_mass_of_any(system, i);
    if (inverse_mass == 0) continue;
    momenta[i] = 1 / inverse_mass * departure(i);
    sums[system.ours.inverse_mass(i) != 0 ? 0 : 1] += momenta[i] + Quad{0, 0, 0, 1 / inverse_mass};
  }
  system.sum(&sums[0].x, 4);
  system.sum(&sums[1].x, 4);
  const Quad excess =
      can_take_up_momentum(sums[0].spare, sums[1].spare) ? sums[0] + sums[1] : sums[0];
  for (std::size_t i = 0; i < owned; ++i) {
    const double inverse_mass = system.ours.inverse_mass(i);
    if (inverse_mass != 0) momenta[i] += -1 / (inverse_mass * sums[0].spare) * excess;
  }
  system.constrain(momenta);
  for (std::size_t i = 0; i < owned; ++i) {
    set_at(array, i, fresh(i) + inverse_mass_of_any(system, i) * momenta[i]);
  }
}

}  // namespace

void change_step(const IntegratedAtoms& atoms, const ShadowState& state, StepSize from,
                 StepSize to) {
  // With substeps, the last of them adds the bonded forces to the prediction of u.
  const auto bonded_time = [](StepSize step) { return step.substeps == 1 ? step.h : 0; };
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    if (atoms.inverse_mass(i) == 0) continue;
    const Quad of_c = (to.h - from.h) / 2 * quad_at(state.c, i);
    const Quad b = or_zero(state.b, i);
    add_at(state.velocity_offset, i, of_c + (to.delta() - from.delta()) / 2 * b);
    add_at(state.drag_offset, i, of_c + (bonded_time(to) - bonded_time(from)) / 2 * b);
  }
}

void separate_bonded(const IntegratedAtoms& atoms, const ShadowState& state, const double* bonded) {
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const Quad b = atoms.inverse_mass(i) * quad_at(bonded, i);
    set_at(state.b, i, b);
    set_at(state.b_before, i, b);
    add_at(state.c, i, -1 * b);
    set_at(state.c_before, i, quad_at(state.c, i));
  }
}

void merge_bonded(const IntegratedAtoms& atoms, const ShadowState& state) {
  for (std::size_t i = 0; i < atoms.owned; ++i) {
    const Quad b = quad_at(state.b, i);
    add_at(state.c, i, b);
    add_at(state.c_before, i, b);
  }
}

std::vector<bool> find_good_history(const ChangedSystem& system, const ShadowState& state,
                                    double h) {
  const std::size_t owned = system.ours.owned;
  std::vector<bool> is_good(owned);
  if (system.paused_velocity == nullptr) return is_good;

  // All squares are weighted by the mass.
  const auto step_in_force = [&](std::size_t i) {
    return square(quad_at(state.c, i) - quad_at(state.c_before, i)) +
           square(or_zero(state.b, i) - or_zero(state.b_before, i));
  };
  std::array<double, 3> sums{};  // of the atoms, and of their steps in force and in velocity
  for (std::size_t i = 0; i < owned; ++i) {
    const double inverse_mass = system.ours.inverse_mass(i);
    if (inverse_mass == 0) continue;
    sums[0] += 1;
    sums[1] += step_in_force(i) / inverse_mass;
    sums[2] += (square(h * quad_at(state.c, i)) + square(quad_at(state.theta, i))) / inverse_mass;
  }
  system.sum(sums.data(), sums.size());

  for (std::size_t i = 0; i < owned; ++i) {
    const double inverse_mass = inverse_mass_of_any(system, i);
    if (inverse_mass == 0 || sums[0] == 0) continue;
    const Quad old_acceleration = quad_at(state.c, i) + or_zero(state.b, i);
    const double in_force = square(inverse_mass * quad_at(system.force, i) - old_acceleration);
    const double in_velocity =
        square(quad_at(state.velocity, i) - quad_at(system.paused_velocity, i));
    const double usual = std::max(step_in_force(i), inverse_mass * sums[1] / sums[0]);
    is_good[i] = in_force <= usual + 9 * inverse_mass * inverse_mass * system.langevin_square &&
                 in_velocity < inverse_mass * sums[2] / sums[0];
  }
  return is_good;
}

void keep_good_history(const ChangedSystem& system, const ShadowState& state, StepSize step,
                       const std::vector<bool>& is_good) {
  const auto is_ours = [&](std::size_t i) { return system.ours.inverse_mass(i) != 0; };
  const auto b = [&](std::size_t i) {
    return inverse_mass_of_any(system, i) * or_zero(system.bonded, i);
  };
  const auto c = [&](std::size_t i) {
    return inverse_mass_of_any(system, i) * quad_at(system.force, i) - b(i);
  };
  // All blends share this. The allocator may not reuse an aligned block, and the heap would grow.
  Field momenta;
  const auto nothing = [](std::size_t) { return Quad(); };
  const auto keep = [&](double* array, auto fresh) {
    if (array == nullptr) return;
    blend(system, momenta, array, fresh,
          [&](std::size_t i) { return is_good[i] ? quad_at(array, i) - fresh(i) : Quad(); });
  };
  keep(state.c, c);
  keep(state.c_before, c);
  keep(state.b_before, b);
  keep(state.theta, nothing);
  if (state.b != nullptr) {
    // Other integrators begin with the present B, so their history must have that one.
    blend(system, momenta, state.b, b, [&](std::size_t i) {
      return is_good[i] && is_ours(i) ? quad_at(state.b, i) - b(i) : Quad();
    });
  }

  // The offsets are for our atoms alone.
  const auto keep_offset = [&](double* array, auto fresh, auto of_others) {
    blend(system, momenta, array, fresh, [&](std::size_t i) {
      if (!is_ours(i)) return of_others(i);
      return is_good[i] ? quad_at(array, i) - fresh(i) : Quad();
    });
    for (std::size_t i = 0; i < is_good.size(); ++i) {
      if (!is_ours(i)) set_at(array, i, {});
    }
  };
  keep_offset(state.position_offset, nothing, nothing);
  keep_offset(
      state.drag_offset, [&](std::size_t i) { return step.h / 2 * c(i); }, nothing);
  keep_offset(
      state.velocity_offset,
      [&](std::size_t i) { return step.h / 2 * c(i) + step.delta() / 2 * b(i); },
      [&](std::size_t i) {
        return step.h / 2 * system.others.inverse_mass(i) * quad_at(system.thermal, i);
      });
}

}  // namespace shf
