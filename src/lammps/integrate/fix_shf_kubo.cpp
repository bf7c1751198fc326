#include "lammps/integrate/fix_shf_kubo.h"

#include <mpi.h>

#include <cmath>
#include <cstring>
#include <stdexcept>
#include <variant>

#include "group.h"

#include "core/noise.h"
#include "core/record.h"
#include "lammps/host/queries.h"
#include "lammps/internals/restart_framing.h"

namespace shf {
namespace {

// The global vector.
enum Output : std::uint8_t {
  kMean,
  kExactMean,
  kStandardError,
  kExactPathsMean,
  kPathError,
  kTime,
  kOutputCount
};

std::array<double, 4> numbers(const KuboOscillator& kubo) {
  return {kubo.epsilon, kubo.sigma, kubo.q0, kubo.p0};
}

// SV-BA leaves the lag equal to p, which suits any scheme, so any numbers can stand for it.
std::array<double, 4> numbers(const Scheme& scheme) {
  const auto* ab = std::get_if<AbParameters>(&scheme);
  if (ab == nullptr) return {};
  return {ab->alpha, ab->beta, ab->lambda1, ab->lambda2};
}

WienerIncrement increment(std::uint32_t seed, std::uint64_t id, std::uint64_t step, double h) {
  const auto normal =
      gaussians({seed, Stream::kKubo},
                {static_cast<std::uint32_t>(id), static_cast<std::uint32_t>(id >> 32U), step});
  const double deviation = std::sqrt(h / 2);
  return {deviation * normal[0], deviation * normal[1]};
}

double square(double x) {
  return x * x;
}

}  // namespace

FixShfKubo::FixShfKubo(LAMMPS_NS::LAMMPS* lammps, int count, char** arguments)
    : PerAtomFix(lammps, count, arguments) {
  try {
    options_ = parse_kubo({arguments + 3, arguments + count});
  } catch (const std::invalid_argument& fault) {
    error->all(FLERR, "Fix shf/kubo: {}", fault.what());
  }
  if (atom->tag_enable == 0) {
    error->all(FLERR, "Fix shf/kubo draws its noise by atom ID; remove 'atom_modify id no'");
  }

  time_integrate = 1;
  nevery = 1;
  vector_flag = 1;
  size_vector = kOutputCount;
  global_freq = 1;
  extvector = 0;
  peratom_flag = 1;
  size_peratom_cols = 3;
  peratom_freq = 1;
  restart_global = 1;

  output_.allocate();
  rest_.allocate();
  FixShfKubo::grow_arrays(atom->nmax);
  for (int i = 0; i < atom->nlocal; ++i) FixShfKubo::set_arrays(i);
  follow_atoms(true);
}

void FixShfKubo::end_of_step() {
  const double h = update->dt;
  if (!(h > 0)) error->all(FLERR, "Fix shf/kubo needs a positive timestep, not '{}'", h);
  const Integrator integrator(options_.oscillator, options_.scheme, options_.integrator);

  bool has_failed = false;
  try {
    for (int i = 0; i < atom->nlocal; ++i) {
      if (!in_group(i)) continue;
      Path path = path_of(i);
      if (h != lag_time_step_) path.lag = path.p;
      const std::array noise{increment(options_.seed, atom->tag[i], steps_, h)};
      const auto next = integrator.step(path.state(), h, noise);
      store(i, {next.q()[0], next.p()[0], path.wiener + noise[0].whole(), next.lag()[0],
                path.steps + 1});
    }
  } catch (const StepFailure&) {
    has_failed = true;
  }
  // All ranks must stop together.
  if (on_any_rank(has_failed, world)) {
    error->all(FLERR, "Fix shf/kubo: a path blew up on step {}; reduce the timestep '{}' or sigma",
               update->ntimestep, h);
  }
  ++steps_;
  time_ += h;
  lag_time_step_ = h;
}

template <class Quantity>
double FixShfKubo::sum_over_paths(const Quantity& quantity) const {
  double sum = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (in_group(i)) sum += quantity(path_of(i));
  }
  sum_over_ranks(sum, world);
  return sum;
}

// The means are over paths of one oscillator at one time.
void FixShfKubo::require_valid_ensemble() const {
  if (!restart_fault_.empty() || on_any_rank(has_damaged_path_, world)) {
    error->all(FLERR, "Fix shf/kubo: the restart record of '{}' {}", id,
               restart_fault_.empty() ? RecordReader::kDamaged : restart_fault_);
  }
  const auto steps = static_cast<double>(steps_);
  const double late = sum_over_paths([&](const Path& path) { return path.steps != steps ? 1 : 0; });
  if (late > 0) {
    error->all(
        FLERR,
        "Fix shf/kubo: {} atoms joined group '{}' after its paths had started; keep them out "
        "of the group, or define the fix again to start afresh",
        late, group->names[igroup]);
  }
}

double FixShfKubo::compute_vector(int index) {
  require_valid_ensemble();
  const double count = sum_over_paths([](const Path&) { return 1; });
  if (count == 0) {
    error->all(FLERR, "Fix shf/kubo: group '{}' is empty; create one atom for each sample path",
               group->names[igroup]);
  }
  const KuboOscillator& kubo = options_.oscillator;
  const auto mean = [&](const auto& quantity) { return sum_over_paths(quantity) / count; };
  const auto energy = [](const Path& path) { return KuboOscillator::hamiltonian(path.state()); };
  const auto exact = [&](const Path& path) { return kubo.exact_state(time_, path.wiener); };

  switch (index) {
    case kMean:
      return mean(energy);
    case kExactMean:
      return kubo.exact_mean_hamiltonian(time_);
    case kStandardError: {
      const double centre = mean(energy);
      const double variance = mean([&](const Path& path) { return square(energy(path) - centre); });
      return count > 1 ? std::sqrt(variance / (count - 1)) : 0;
    }
    case kExactPathsMean:
      return mean([&](const Path& path) { return KuboOscillator::hamiltonian(exact(path)); });
    case kPathError:
      return std::sqrt(mean([&](const Path& path) {
        const auto truth = exact(path);
        return square(path.q - truth.q()[0]) + square(path.p - truth.p()[0]);
      }));
    default:
      return time_;
  }
}

FixShfKubo::Path FixShfKubo::path_of(int i) const {
  const Quad output = output_.rows().vector(i);
  const Quad rest = rest_.rows().vector(i);
  return {output.x, output.y, output.z, rest.x, rest.y};
}

void FixShfKubo::store(int i, const Path& path) {
  output_.rows().set(i, {path.q, path.p, path.wiener});
  rest_.rows().set(i, {path.lag, path.steps});
}

void FixShfKubo::grow_arrays(int count) {
  arrays.grow(count);
  output_rows_.resize(count);
  for (int i = 0; i < count; ++i) output_rows_[i] = output_.rows()[i];
  array_atom = output_rows_.data();
}

void FixShfKubo::set_arrays(int i) {
  const KuboOscillator& kubo = options_.oscillator;
  store(i, {kubo.q0, kubo.p0, 0, kubo.p0, 0});
}

void FixShfKubo::write_restart(FILE* file) {
  if (comm->me != 0) return;
  RecordWriter record(kKuboFormat);
  record.put(numbers(options_.oscillator));
  record.put(numbers(options_.scheme));
  record.put(steps_);
  record.put(time_);
  record.put(lag_time_step_);
  write_fix_record(record, file);
}

// An error here would leave LAMMPS with a half-registered fix, so a fault waits for the first use.
void FixShfKubo::restart(char* record) {
  try {
    RecordReader reader(record, kKuboFormat);
    file_version_ = reader.version();
    const auto oscillator = reader.get<std::array<double, 4>>();
    const auto scheme = reader.get<std::array<double, 4>>();
    steps_ = reader.get<std::uint64_t>();
    time_ = reader.get<double>();
    lag_time_step_ = reader.get<double>();
    if (scheme != numbers(options_.scheme)) lag_time_step_ = 0;
    if (oscillator != numbers(options_.oscillator)) {
      restart_fault_ = fmt::format(
          "is for 'epsilon {} sigma {} q0 {} p0 {}'; give those values, or use another fix ID to "
          "start afresh",
          oscillator[0], oscillator[1], oscillator[2], oscillator[3]);
    }
  } catch (const std::runtime_error& fault) {
    restart_fault_ = fault.what();
  }
}

// Each fix's share of an atom's restart values begins with its own length.
int FixShfKubo::pack_restart(int i, double* buffer) {
  buffer[0] = kStoredSize;
  const Path path = path_of(i);
  std::memcpy(buffer + 1, &path, sizeof path);
  buffer[kStoredSize - 1] = checksum_of(buffer, kStoredSize - 1);
  return kStoredSize;
}

void FixShfKubo::unpack_restart(int i, int nth) {
  const StoredNumbers stored = stored_numbers(*atom, i, nth);
  if (file_version_ == 1 ? stored.are(kStoredSize - 1) : stored.are_intact(kStoredSize)) {
    store(i, Path::of(stored.values + 1));
  } else {
    has_damaged_path_ = true;
  }
}

}  // namespace shf
