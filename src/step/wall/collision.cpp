#include "step/wall/collision.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace shf {

namespace {

constexpr int kMostCollisions = 64;  // in one drift; only the tip of a wedge needs more
constexpr int kBisections = 22;
constexpr double kMostStrides = 1e4;  // a faster atom has blown up, which others report

struct Crossing {
  double inside;  // the times just before and just after
  double outside;
};

class Path {
 public:
  Path(const Flight& flight, std::size_t i, Enclosure& walls, const CollisionSettings& settings)
      : flight_(flight), i_(i), walls_(walls), settings_(settings) {}

  bool follow() {
    std::optional<Crossing> crossing = first_crossing(0);
    if (!crossing) return true;
    // The wall has changed its shape, or something other than the drift has moved the atom.
    if (crossing->inside == 0 && !is_inside(0)) {
      if (!lift_out(0)) return false;
      crossing = first_crossing(0);
    }
    Quad last_wall_velocity;
    for (int count = 0; crossing; ++count) {
      const auto [time, after] = *crossing;
      if (count == kMostCollisions) {
        set_at(flight_.position, i_, flight_.position_at(i_, time));
        return lift_out(flight_.duration);
      }
      Enclosure::Surface surface =
          walls_.surface_above(flight_.position_at(i_, after), phase(after));
      // Where two walls meet and one moves, bounce-back would send an atom to and fro between them
      // ever faster. A mirror lets it out.
      const Quad relative = surface.velocity - std::exchange(last_wall_velocity, surface.velocity);
      surface.is_specular |= count > 0 && dot(relative, relative) > 0;
      turn(time, surface);
      crossing = first_crossing(time);
    }
    return true;
  }

 private:
  [[nodiscard]] double phase(double t) const { return (flight_.start + t) / flight_.step; }
  [[nodiscard]] bool is_inside(double t) const {
    return walls_.contains(flight_.position_at(i_, t), phase(t));
  }

  [[nodiscard]] std::optional<Crossing> first_crossing(double from) const {
    const Quad w = quad_at(flight_.velocity, i_);
    const double left = flight_.duration - from;
    const double path = (length(w) + settings_.wall_speed) * left;
    const int strides = 1 + static_cast<int>(std::min(kMostStrides, path / settings_.stride));
    Crossing crossing{from, from};
    for (int k = strides - 1; k >= 0; --k) {
      crossing = {crossing.outside, flight_.duration - left * k / strides};
      if (is_inside(crossing.outside)) continue;
      for (int n = 0; n < kBisections; ++n) {
        const double middle = (crossing.inside + crossing.outside) / 2;
        (is_inside(middle) ? crossing.inside : crossing.outside) = middle;
      }
      return crossing;
    }
    return std::nullopt;
  }

  void turn(double t, const Enclosure::Surface& surface) {
    const Quad before = quad_at(flight_.velocity, i_);
    if (surface.is_specular && dot(surface.normal, surface.normal) > 0) {
      flight_.reflect(i_, t, surface.normal, surface.velocity);
    } else {
      flight_.reverse(i_, t, surface.velocity);
    }
    walls_.note_collision(surface, quad_at(flight_.velocity, i_) - before);
  }

  // Shifts the whole path, so that at time t it is in the fluid. The mirror image in the nearest
  // surface will do, except in a corner.
  bool lift_out(double t) {
    if (is_inside(t)) return true;
    const Quad position = flight_.position_at(i_, t);
    const auto try_shift = [&](const Quad& shift) {
      if (!walls_.contains(position + shift, phase(t))) return false;
      add_at(flight_.position, i_, shift);
      return true;
    };
    const Enclosure::Surface surface = walls_.surface_above(position, phase(t));
    if (try_shift(2 * surface.depth * surface.normal)) return true;

    const auto sign = [](int digit) { return digit == 2 ? -1. : digit; };
    const int directions = settings_.dimension == 3 ? 27 : 9;
    for (int halvings = 24; halvings >= 0; --halvings) {
      const double distance = std::ldexp(settings_.deepest, -halvings);
      for (int k = 1; k < directions; ++k) {
        if (try_shift(distance * Quad{sign(k % 3), sign(k / 3 % 3), sign(k / 9)})) return true;
      }
    }
    return false;
  }

  const Flight& flight_;
  std::size_t i_;
  Enclosure& walls_;
  const CollisionSettings& settings_;
};

}  // namespace

bool keep_inside(const Flight& flight, std::size_t i, Enclosure& walls,
                 const CollisionSettings& settings) {
  return Path(flight, i, walls, settings).follow();
}

}  // namespace shf
