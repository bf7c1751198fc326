#include "support/reference.h"

#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "support/world.h"

namespace shf::test {
namespace {

using Particle = Model::Particle;

Field operator+(Field a, const Field& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += b.at(i);
  return a;
}

Field operator*(double factor, Field a) {
  for (Quad& vector : a) vector = factor * vector;
  return a;
}

std::vector<double> flattened(const Field& field) {
  std::vector<double> numbers;
  for (const Quad& vector : field) numbers.insert(numbers.end(), {vector.x, vector.y, vector.z});
  return numbers;
}

// Solves v = map(v). Averaging makes the iteration converge at high friction too.
template <class Map>
Field fixed_point(Field v, Map map) {
  for (int iteration = 0; iteration < 1000; ++iteration) {
    Field next = map(v);
    if (max_difference(flattened(next), flattened(v)) < 1e-14) return next;
    v = 0.3 * v + 0.7 * next;
  }
  throw std::runtime_error("The reference's implicit step does not converge");
}

// One rank does the work for all, since the tests have more ranks than a small machine has cores.
template <class T>
void share(std::vector<T>& items) {
  static_assert(std::is_trivially_copyable_v<T>);
  const auto* begin = reinterpret_cast<const char*>(items.data());
  const std::string bytes =
      world::broadcast(std::string(begin, begin + items.size() * sizeof(T)), 0);
  items.resize(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(items.data()), bytes.size());
}

}  // namespace

Reference::Reference(Model start, SchemeCase first_scheme)
    : model(std::move(start)), scheme(std::move(first_scheme)) {
  forget_history();
}

void Reference::forget_history() {
  lagged_ = gather(&Particle::v);
  q_.clear();
}

StateSums Reference::state_sums() const {
  StateSums sums;
  for (const Particle& p : model.particles) sums.add(p.id, p.x, p.v, p.mass, p.type);
  return sums;
}

void Reference::run(int steps) {
  if (!paused_) {
    salts_.fill(noise_salt(state_sums(), 0, 0));
  } else if (!paused_->matches(state_sums())) {
    salts_ = {salts_[1], noise_salt(state_sums(), 0, salts_[1])};
    step_of_salting_ = step_;
  }
  for (int n = 0; n < steps; ++n) {
    ++step_;
    if (world::rank() != 0) continue;
    if (scheme.is_shadow()) {
      shadow_step();
    } else {
      scheme.is_ba() ? ba_step() : ab_step();
    }
  }
  share(model.particles);
  paused_ = state_sums();
  share(q_);
  share(lagged_);
  share(last_links_);
  share(last_thermal_);
}

void Reference::ab_step() {
  const double h = model.timestep;
  const Field v = gather(&Particle::v);
  const Field u = first_half_velocity();
  const Links q = links();
  const Field r1 = first_half_noise(q, step_);
  const Field whole =
      scheme.kind == SchemeCase::kShared ? 2 * r1 : r1 + second_half_noise(q, step_);
  const Field whole_kick = kick(q, h, u, whole);
  lagged_ = v + scheme.lambda1 * whole_kick;
  const Field a = v + scheme.lambda2 * whole_kick;
  const Field v_half = v + kick(q, h / 2, u, r1);
  drift(h, v_half);

  const Links q_new = links();
  const Field r2 = second_half_noise(q_new, step_);
  const auto dragged = [&](const Field& v_new) {
    return scheme.beta * a + (1 - scheme.beta) * v_new;
  };
  const auto last_line = [&](const Field& guess) {
    return v_half + kick(q_new, h / 2, dragged(guess), r2);
  };
  const Field v_new = fixed_point(last_line(v_half), last_line);
  for (int i = 0; i < model.size(); ++i) model.particles[i].v = v_new[i];
  last_links_ = q_new;
  last_thermal_ = drag(q_new, dragged(v_new)) + 2 / h * r2;
}

void Reference::ba_step() {
  const double h = model.timestep;
  const double lambda = scheme.lambda1;
  const Field v = gather(&Particle::v);
  drift(h / 2, v);
  const Links q_half = links();
  const Field r = noise(q_half, Stream::kPair, step_, std::sqrt(h));
  const auto predict = [&](const Field& u) { return v + lambda * kick(q_half, h, u, r); };
  // u = (1 - lambda) v + lambda v' is the same as u = predict(u).
  const Field u = scheme.kind == SchemeCase::kBaImplicit ? fixed_point(v, predict) : predict(v);
  const Field v_new = v + kick(q_half, h, u, r);
  drift(h / 2, v_new);
  for (int i = 0; i < model.size(); ++i) model.particles[i].v = v_new[i];
  last_links_ = q_half;
  last_thermal_ = drag(q_half, u) + 1 / h * r;
}

Field Reference::substep_acceleration(const Links& links) const {
  const double share = scheme.substeps > 1 ? 1 : 0;
  return acceleration(links, share * bonded(links)) + -1 * acceleration(links, 0 * bonded(links));
}

void Reference::shadow_step() {
  const double h = model.timestep;
  const double delta = h / scheme.substeps;
  auto& [thermal, c1, c2, c3] = past_;
  auto& [b1, b2, b3] = bonded_past_;
  if (q_.empty()) {
    b1 = b2 = b3 = substep_acceleration(links());
    c1 = c2 = c3 = acceleration(links(), conservative(links())) + -1 * b1;
    thermal = theta_ = 0 * c1;
    q_ = gather(&Particle::x);
    w_ = gather(&Particle::v) + h / 2 * c1 + delta / 2 * b1;
  }
  for (int i = 0; i < model.size(); ++i) model.particles[i].x = q_[i];
  drift(delta, w_);
  for (int j = 1; j < scheme.substeps; ++j) {
    bonded_past_ = {substep_acceleration(links()), b1, b2};
    w_ = w_ + delta * b1;
    drift(delta, w_);
  }
  q_ = gather(&Particle::x);

  const Links q = links();
  const Field b = substep_acceleration(q);
  const Field c = acceleration(q, conservative(q)) + -1 * b;
  const Field r = noise(q, Stream::kPair, step_, std::sqrt(h));
  const Field change = h * (c + -1 * c1) + delta * (b + -1 * b1);
  const auto whole_kick = [&](const Field& u) { return kick(q, h, u, r) + (delta - h) * b; };
  const auto implicit = [&](const Field& u) { return w_ + 0.5 * whole_kick(u) + -1. / 6 * change; };
  const Field u = scheme.kind == SchemeCase::kShadowImplicit
                      ? fixed_point(w_, implicit)
                      : w_ + h * (0.5 * thermal + c1 + -2. / 3 * c2 + 1. / 6 * c3) +
                            delta * (b1 + -2. / 3 * b2 + 1. / 6 * b3);
  const Field t = 1 / h * kick(q, h, u, r) + -1 * (c + b);
  w_ = w_ + whole_kick(u);
  theta_ = 2. / 3 * t + -1. / 3 * theta_;
  past_ = {t, c, c1, c2};
  bonded_past_ = {b, b1, b2};

  const Field x = q_ + h * h / 18 * (c + t) + delta * delta / 18 * b;
  const Field v = w_ + -h * (0.5 * c + theta_) + -delta / 2 * b + -1. / 12 * change;
  for (int i = 0; i < model.size(); ++i) {
    model.particles[i].x = x[i];
    model.particles[i].v = v[i];
  }
  last_links_ = q;
  last_thermal_ = drag(q, u) + 1 / h * r;
}

Field Reference::first_half_velocity() const {
  return scheme.alpha * gather(&Particle::v) + (1 - scheme.alpha) * lagged_;
}

Field Reference::first_half_noise(const Links& links, std::uint64_t step) const {
  const double h = model.timestep;
  return scheme.kind == SchemeCase::kShared
             ? noise(links, Stream::kPair, step - 1, std::sqrt(h) / 2)
             : noise(links, Stream::kPairFirstHalf, step, std::sqrt(h / 2));
}

Field Reference::second_half_noise(const Links& links, std::uint64_t step) const {
  const double h = model.timestep;
  return scheme.kind == SchemeCase::kShared
             ? noise(links, Stream::kPair, step, std::sqrt(h) / 2)
             : noise(links, Stream::kPairSecondHalf, step, std::sqrt(h / 2));
}

Reference::Links Reference::links() const {
  Links found;
  for (int i = 0; i < model.size(); ++i) {
    for (int j = 0; j < i; ++j) {
      const Quad r = model.separation(i, j);
      const double distance = std::sqrt(dot(r, r));
      const Quad e = 1 / distance * r;
      if (model.are_bonded(i, j)) {
        const double stretch = distance - Model::kBondLength;
        const double k = Model::kBondStiffness;
        found.push_back({i, j, r, e, k * stretch * stretch, -2 * k * stretch, 0, 0, true});
      }
      const Model::Interaction& c = model.interaction(i, j);
      if (distance >= c.cutoff) continue;
      const double w = 1 - distance / c.cutoff;
      const double weight = model.weight(i, j);
      found.push_back({i, j, r, e, weight * c.repulsion * c.cutoff * w * w / 2,
                       weight * c.repulsion * w, weight * c.gamma * std::pow(w, 2 * c.exponent),
                       weight * c.transverse_gamma * std::pow(w, 2 * c.transverse_exponent),
                       false});
    }
  }
  return found;
}

Field Reference::conservative(const Links& links) {
  Field forces;
  for (const Link& link : links) forces.push_back(link.push * link.e);
  return forces;
}

Field Reference::bonded(const Links& links) {
  Field forces;
  for (const Link& link : links) forces.push_back((link.is_bond ? link.push : 0) * link.e);
  return forces;
}

Field Reference::drag(const Links& links, const Field& u) {
  Field forces;
  forces.reserve(links.size());
  for (const Link& link : links) {
    const Quad relative = u[link.i] - u[link.j];
    const Quad along = dot(link.e, relative) * link.e;
    forces.push_back(-link.friction * along - link.transverse_friction * (relative - along));
  }
  return forces;
}

// The first number acts along the pair. The other three push the particle with the higher ID
// across it.
Field Reference::noise(const Links& links, Stream stream, std::uint64_t draw,
                       double deviation) const {
  const double scale = deviation * std::sqrt(2 * model.boltz * model.temperature);
  const auto id = [&](int i) { return static_cast<std::uint32_t>(model.particles[i].id); };
  Field impulses;
  for (const Link& link : links) {
    const NoiseKey key{Model::kSeed, stream, 0, salts_[draw > step_of_salting_ ? 1 : 0]};
    const NoiseCounter counter{id(link.j), id(link.i), draw};
    auto xi = gaussians(key, counter);
    if (!model.is_extended) xi[0] = lone_gaussian(key, counter);
    const Quad vector{xi[1], xi[2], model.dimension == 3 ? xi[3] : 0};
    const Quad across = vector - dot(link.e, vector) * link.e;
    impulses.push_back(scale * (std::sqrt(link.friction) * xi[0] * link.e +
                                std::sqrt(link.transverse_friction) * across));
  }
  return impulses;
}

Field Reference::total(const Links& links, const Field& link_forces) const {
  Field forces(model.size());
  for (std::size_t k = 0; k < links.size(); ++k) {
    forces[links[k].i] += link_forces[k];
    forces[links[k].j] += -1 * link_forces[k];
  }
  return forces;
}

Field Reference::acceleration(const Links& links, const Field& link_forces) const {
  Field change = total(links, link_forces);
  post_force(change);
  for (int i = 0; i < model.size(); ++i) {
    const Particle& p = model.particles[i];
    change[i] = is_moved(p) ? model.ftm2v / p.mass * change[i] : Quad();
  }
  return change;
}

Field Reference::kick(const Links& links, double time, const Field& u, const Field& impulse) const {
  return time * acceleration(links, conservative(links) + drag(links, u) + 1 / time * impulse);
}

void Reference::drift(double time, const Field& v) {
  for (int i = 0; i < model.size(); ++i) {
    if (is_moved(model.particles[i])) model.particles[i].x += time * v[i];
  }
}

Reference::Report Reference::report() const {
  Report report;
  report.stress.resize(6 * model.particles.size());
  const double volume = model.box.x * model.box.y * (model.dimension == 3 ? model.box.z : 1);
  const auto add_virial = [&](const Links& links, const Field& forces) {
    for (std::size_t k = 0; k < links.size(); ++k) {
      const Quad r = model.nktv2p * links[k].r;
      const Quad& f = forces[k];
      const std::array virial = {r.x * f.x, r.y * f.y, r.z * f.z, r.x * f.y, r.x * f.z, r.y * f.z};
      for (std::size_t c = 0; c < virial.size(); ++c) {
        report.pressure[c] += virial[c] / volume;
        for (const std::size_t i : {links[k].i, links[k].j})
          report.stress[6 * i + c] -= virial[c] / 2;
      }
    }
  };

  const Links q = scheme.is_shadow() ? last_links_ : links();
  for (const Link& link : q) report.energy += link.is_bond ? 0 : link.energy;
  for (const Link& link : links()) report.energy += link.is_bond ? link.energy : 0;
  add_virial(q, conservative(q));
  Field forces = total(q, conservative(q));
  const Field of_pairs = forces + -1 * total(q, bonded(q));
  for (int i = 0; scheme.is_shadow() && i < model.size(); ++i) {
    report.energy -= dot(model.particles[i].x - q_[i], of_pairs[i]);
  }
  if (scheme.is_ba() || scheme.is_shadow()) {
    add_virial(last_links_, last_thermal_);
    forces = forces + total(last_links_, last_thermal_);
  } else {  // the virial is the mean of the two half-kicks here, and the force is the next one's
    const Field next_thermal =
        drag(q, first_half_velocity()) + 2 / model.timestep * first_half_noise(q, step_ + 1);
    add_virial(q, 0.5 * (last_thermal_ + next_thermal));
    forces = forces + total(q, next_thermal);
  }
  post_force(forces);
  report.forces = flattened(forces);
  return report;
}

Field Reference::gather(Quad Particle::*member) const {
  Field field;
  for (const Particle& p : model.particles) field.push_back(p.*member);
  return field;
}

std::vector<double> Reference::positions() const {
  return flattened(gather(&Particle::x));
}

double Reference::distance_to(Simulation& simulation) const {
  Field state = gather(&Particle::x);
  for (const Particle& p : model.particles) state.push_back(p.v);
  return max_difference(flattened(state), phase_point(simulation));
}

}  // namespace shf::test
