#include "lammps/fix/fix_shf_kubo.h"

#include <mpi.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <variant>

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "group.h"
#include "update.h"

#include "core/noise.h"
#include "core/record.h"
#include "lammps/host/styles.h"
#include "lammps/internals/restart_framing.h"

namespace shf {
namespace {

using LAMMPS_NS::Atom;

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
    : Fix(lammps, count, arguments) {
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
  size_peratom_cols = kColumns;
  peratom_freq = 1;
  create_attribute = 1;
  maxexchange = kPathSize;
  restart_global = 1;
  restart_peratom = 1;

  FixShfKubo::grow_arrays(atom->nmax);
  for (int i = 0; i < atom->nlocal; ++i) FixShfKubo::set_arrays(i);
  atom->add_callback(Atom::GROW);
  atom->add_callback(Atom::RESTART);
}

FixShfKubo::~FixShfKubo() {
  atom->delete_callback(id, Atom::GROW);
  atom->delete_callback(id, Atom::RESTART);
}

// Every run style calls this hook once a step.
int FixShfKubo::setmask() {
  return LAMMPS_NS::FixConst::END_OF_STEP;
}

void FixShfKubo::init() {
  require_valid_ensemble();
}

void FixShfKubo::end_of_step() {
  const double h = update->dt;
  if (!(h > 0)) error->all(FLERR, "Fix shf/kubo needs a positive timestep, not '{}'", h);
  const Integrator integrator(options_.oscillator, options_.scheme, options_.integrator);

  int failed = 0;
  try {
    for (int i = 0; i < atom->nlocal; ++i) {
      if (!in_group(i)) continue;
      Path path = paths_[i];
      if (h != lag_time_step_) path.lag = path.p;
      const std::array noise{increment(options_.seed, atom->tag[i], steps_, h)};
      const auto next = integrator.step(path.state(), h, noise);
      store(i, {next.q()[0], next.p()[0], path.wiener + noise[0].whole(), next.lag()[0],
                path.steps + 1});
    }
  } catch (const StepFailure&) {
    failed = 1;
  }
  // All ranks must stop together.
  int any_failed = 0;
  MPI_Allreduce(&failed, &any_failed, 1, MPI_INT, MPI_MAX, world);
  if (any_failed != 0) {
    error->all(FLERR, "Fix shf/kubo: a path blew up on step {}; reduce the timestep '{}' or sigma",
               update->ntimestep, h);
  }
  ++steps_;
  time_ += h;
  lag_time_step_ = h;
}

template <class Quantity>
double FixShfKubo::sum_over_paths(const Quantity& quantity) const {
  double mine = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (in_group(i)) mine += quantity(paths_[i]);
  }
  double sum = 0;
  MPI_Allreduce(&mine, &sum, 1, MPI_DOUBLE, MPI_SUM, world);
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

double FixShfKubo::memory_usage() {
  return static_cast<double>(paths_.size() * (sizeof(Path) + sizeof output_[0] + sizeof(double*)));
}

bool FixShfKubo::in_group(int i) const {
  return (atom->mask[i] & groupbit) != 0;
}

void FixShfKubo::store(int i, const Path& path) {
  paths_[i] = path;
  output_[i] = {path.q, path.p, path.wiener};
}

void FixShfKubo::grow_arrays(int count) {
  paths_.resize(count);
  output_.resize(count);
  output_rows_.clear();
  for (auto& row : output_) output_rows_.push_back(row.data());
  array_atom = output_rows_.data();
}

void FixShfKubo::copy_arrays(int from, int to, int /*is_deleted*/) {
  store(to, paths_[from]);
}

void FixShfKubo::set_arrays(int i) {
  const KuboOscillator& kubo = options_.oscillator;
  store(i, {kubo.q0, kubo.p0, 0, kubo.p0, 0});
}

int FixShfKubo::pack_exchange(int i, double* buffer) {
  std::memcpy(buffer, &paths_[i], sizeof(Path));
  return kPathSize;
}

int FixShfKubo::unpack_exchange(int i, double* buffer) {
  store(i, Path::of(buffer));
  return kPathSize;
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
  pack_exchange(i, buffer + 1);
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
