// The kernel alone, on every instruction set, for tuning it without LAMMPS.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <vector>

#include "kernel/pair/pair_forces.h"
#include "kernel/simd.h"

namespace shf {
namespace {

constexpr std::size_t kOwned = 32000;
constexpr double kDensity = 3;

// An ideal gas in a cube with a shell of ghosts, in about the order that LAMMPS's sorting leaves.
struct Gas {
  std::vector<double> position;
  std::vector<double> velocity;
  std::vector<double> drag_offset;
  std::vector<std::int32_t> id;
  std::vector<int> type;

  Gas() {
    const double edge = std::cbrt(kOwned / kDensity);
    const auto all = static_cast<std::size_t>(kDensity * std::pow(edge + 2, 3));
    std::mt19937 random(1);
    std::uniform_real_distribution<double> anywhere(-1, edge + 1);
    std::normal_distribution<double> normal;
    std::vector<Quad> atoms;  // the spare is the key of the order
    while (atoms.size() < all) {
      Quad r{anywhere(random), anywhere(random), anywhere(random)};
      const bool is_ghost = std::min({r.x, r.y, r.z}) < 0 || std::max({r.x, r.y, r.z}) > edge;
      if (is_ghost != (atoms.size() >= kOwned)) continue;
      r.spare = (is_ghost ? 1e6 : 0) + 100 * std::floor(2 * r.z + normal(random)) + r.y;
      atoms.push_back(r);
    }
    std::sort(atoms.begin(), atoms.end(),
              [](const Quad& a, const Quad& b) { return a.spare < b.spare; });
    for (const Quad& r : atoms) {
      position.insert(position.end(), {r.x, r.y, r.z});
      velocity.insert(velocity.end(), {normal(random), normal(random), normal(random)});
    }
    drag_offset = velocity;
    id.resize(all);
    std::iota(id.begin(), id.end(), 1);
    type.assign(all, 1);
  }

  [[nodiscard]] Atoms atoms() const {
    return {kOwned,          id.size(),          3,         position.data(),
            velocity.data(), drag_offset.data(), id.data(), type.data()};
  }
};

template <class Step>
void time_per_atom(benchmark::State& state, Step step) {
  use_simd_target(simd_targets()[state.range()]);
  state.SetLabel(simd_target());
  for ([[maybe_unused]] auto _ : state) step();
  using benchmark::Counter;
  state.counters["per atom"] = {kOwned, Counter::kIsIterationInvariantRate | Counter::kInvert};
}

void search(benchmark::State& state) {
  struct Ignore : PairVisitor {
    void visit(const Slots& /*slots*/, PairQueue& /*pairs*/) override {}
  } visitor;
  const Gas gas;
  PairSearch pairs;
  time_per_atom(state, [&] { pairs.run(gas.atoms(), SearchRange(1), visitor); });
}

struct Evaluation {
  Gas gas;
  ForceTable table{1, [](int, int) { return Interaction<SoftRepulsion>{1, {25}, {4.5}}; }};
  std::vector<double> force = std::vector<double>(gas.position.size());
  PairSearch search;
  PairForces forces;

  void run(FrictionList* friction) {
    ForceJob job;
    job.atoms = gas.atoms();
    job.table = &table;
    job.main = {1, 1, 7, {}, 0, force.data(), {}};
    job.friction = friction;
    search.run(job.atoms, SearchRange(1), forces.visitor_for(job));
  }
};

void search_and_forces(benchmark::State& state) {
  Evaluation evaluation;
  time_per_atom(state, [&] { evaluation.run(nullptr); });
}

void drag_again(benchmark::State& state) {
  Evaluation evaluation;
  FrictionList friction;
  evaluation.run(&friction);
  const Field velocity(evaluation.gas.id.size());
  Field drag(velocity.size());
  time_per_atom(state, [&] { friction.add_drag(velocity, drag, {}); });
}

void on_every_target(benchmark::internal::Benchmark* benchmark) {
  benchmark->DenseRange(0, static_cast<int>(simd_targets().size()) - 1);
}

BENCHMARK(search)->Apply(on_every_target);
BENCHMARK(search_and_forces)->Apply(on_every_target);
BENCHMARK(drag_again)->Apply(on_every_target);

}  // namespace
}  // namespace shf
