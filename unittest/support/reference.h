// The schemes' formulas, one line of code for each, over all pairs. It is slow, and shares only
// the definition of the noise with the plugin.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/noise.h"
#include "core/quad.h"
#include "core/state_sums.h"
#include "support/model.h"
#include "support/scheme_table.h"

namespace shf::test {

class Reference {
 public:
  // What LAMMPS should report after a step, laid out as by Simulation::per_atom.
  struct Report {
    double energy = 0;
    std::vector<double> forces;
    std::vector<double> stress;  // as from compute stress/atom, without the kinetic part
    std::array<double, 6> pressure{};
  };

  Reference(Model start, SchemeCase first_scheme);

  void run(int steps);
  void forget_history();  // as at the start of a simulation

  [[nodiscard]] std::vector<double> positions() const;
  [[nodiscard]] const Field& hidden_positions() const { return q_; }
  [[nodiscard]] Report report() const;

  // The largest difference from LAMMPS in any position or velocity.
  [[nodiscard]] double distance_to(Simulation& simulation) const;

  // A test may change these between runs.
  Model model;
  SchemeCase scheme;
  std::function<bool(const Model::Particle&)> is_moved = [](const auto&) { return true; };
  std::function<void(Field&)> post_force = [](Field&) {};  // what other fixes do to the forces

 private:
  // A pair within range, or a bond.
  struct Link {
    int i;
    int j;
    Quad r;
    Quad e;
    double energy;
    double push;
    double friction;  // gamma w^2
    double transverse_friction;
    bool is_bond;
  };
  using Links = std::vector<Link>;

  // The following Fields have one vector for each link: the force on its particle i.
  [[nodiscard]] Links links() const;
  [[nodiscard]] static Field conservative(const Links& links);
  [[nodiscard]] static Field bonded(const Links& links);
  [[nodiscard]] static Field drag(const Links& links, const Field& u);
  // R(q, W), for a W with the given standard deviation.
  [[nodiscard]] Field noise(const Links& links, Stream stream, std::uint64_t draw,
                            double deviation) const;
  [[nodiscard]] Field first_half_noise(const Links& links, std::uint64_t step) const;
  [[nodiscard]] Field second_half_noise(const Links& links, std::uint64_t step) const;

  // These have one for each particle.
  [[nodiscard]] Field total(const Links& links, const Field& link_forces) const;
  // (time [C + D(u)] + impulse) / m
  [[nodiscard]] Field kick(const Links& links, double time, const Field& u,
                           const Field& impulse) const;
  [[nodiscard]] Field gather(Quad Model::Particle::*member) const;
  [[nodiscard]] Field first_half_velocity() const;

  void drift(double time, const Field& v);
  void ab_step();
  void ba_step();
  void shadow_step();
  // The part of the acceleration that takes substeps.
  [[nodiscard]] Field substep_acceleration(const Links& links) const;
  [[nodiscard]] Field acceleration(const Links& links, const Field& link_forces) const;
  [[nodiscard]] StateSums state_sums() const;

  std::uint64_t step_ = 0;
  std::optional<StateSums> paused_;
  std::uint64_t step_of_salting_ = 0;
  std::array<std::uint32_t, 2> salts_{};  // up to that step, and after it
  Field lagged_;
  // The shadow scheme's hidden state, and its accelerations: T(k), then C(k), C(k-1) and C(k-2).
  Field q_;
  Field w_;
  std::array<Field, 4> past_;
  std::array<Field, 3> bonded_past_;  // B(j), B(j-1) and B(j-2)
  Field theta_;
  Links last_links_;
  Field last_thermal_;  // the drag and noise of the last kick, as a force
};

}  // namespace shf::test
