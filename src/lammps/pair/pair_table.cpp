#include "lammps/pair/pair_table.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string_view>

#include "core/table_file.h"
#include "lammps/host/queries.h"
#include "lammps/internals/restart_settings.h"

namespace shf {

namespace utils = LAMMPS_NS::utils;

namespace {

// As the stock style writes them in a restart file.
struct Settings {
  static constexpr int kSpline = 2;  // after lookup and linear, and before bitmap

  int interpolation;
  int points;
  std::array<int, 5> solver_flags;
};

class FileInMemory {
 public:
  FileInMemory(LAMMPS_NS::LAMMPS* lmp, const std::string& text) {
    if (!(std::ofstream(path_) << text << std::flush)) {
      lmp->error->one(FLERR, "Pair table file begins with a byte-order mark: save it without one");
    }
  }
  ~FileInMemory() { close(descriptor_); }
  FileInMemory(const FileInMemory&) = delete;
  FileInMemory& operator=(const FileInMemory&) = delete;

  char* path() { return path_.data(); }

 private:
  int descriptor_ = memfd_create("table", MFD_CLOEXEC);
  std::string path_ = "/proc/self/fd/" + std::to_string(descriptor_);
};

}  // namespace

PairTable::PairTable(LAMMPS_NS::LAMMPS* lmp)
    : Pair(lmp), stock_(force->pair_map->at("table")(lmp)) {
  unit_convert_flag = stock_->unit_convert_flag;
}

void PairTable::follow_stock() {
  allocated = stock_->allocated;
  setflag = stock_->setflag;
  cutsq = stock_->cutsq;
  ewaldflag = stock_->ewaldflag;
  pppmflag = stock_->pppmflag;
  msmflag = stock_->msmflag;
  dispersionflag = stock_->dispersionflag;
  tip4pflag = stock_->tip4pflag;
  // Restart files then name the stock style, so that LAMMPS can read them without the plugin.
  if (force->pair == this) {
    delete[] force->pair_style;
    force->pair_style = utils::strdup("table");
  }
}

void PairTable::settings(int narg, char** arg) {
  stock_->settings(narg, arg);
  sections_ = {};
  follow_stock();
}

void PairTable::read_restart(FILE* file) {
  stock_->read_restart(file);
  follow_stock();
}

void PairTable::read_restart_settings(FILE* file) {
  stock_->read_restart_settings(file);
  follow_stock();
}

// `words` are "file keyword [cutoff]". Gives rank 0 the file's text. The stock style finds most of
// the same faults, but does not say in which file.
std::string PairTable::check_file(char** words, int count, Section& section) {
  std::optional<double> cutoff;
  if (count > 2) cutoff = utils::numeric(FLERR, words[2], false, lmp);
  std::stringstream text;
  std::string fault;
  if (comm->me == 0) {
    try {
      std::ifstream file(utils::get_potential_file_path(words[0]));
      if (!file) throw std::invalid_argument("cannot be opened");
      text << file.rdbuf();
      section.inner_radius = check_table(utils::utf8_subst(text.str()), words[1], cutoff);
    } catch (const std::invalid_argument& problem) {
      fault = problem.what();
    }
    Fingerprint hash;
    hash.add_text(text.str() + joined(words + 1, count - 1));
    section.hash = hash.value();
  }
  int length = static_cast<int>(fault.size());
  MPI_Bcast(&length, 1, MPI_INT, 0, world);
  fault.resize(length);
  MPI_Bcast(fault.data(), length, MPI_CHAR, 0, world);
  if (length > 0) error->all(FLERR, "Pair table file '{}' {}", words[0], fault);
  MPI_Bcast(&section.inner_radius, 1, MPI_DOUBLE, 0, world);
  return text.str();
}

void PairTable::add_sections_to(Fingerprint& fingerprint) const {
  for_each_type_pair(atom->ntypes, [&](int i, int j) {
    if (const std::shared_ptr<Section> section = sections_(i, j)) fingerprint.add(section->hash);
  });
}

void PairTable::coeff(int narg, char** arg) {
  const auto section = std::make_shared<Section>();
  const std::string text = narg == 4 || narg == 5 ? check_file(arg + 2, narg - 2, *section) : "";
  // The stock style stumbles over a byte-order mark, so it gets a copy without.
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  std::vector<char*> words(arg, arg + narg);
  std::optional<FileInMemory> copy;
  if (text.rfind(kMark, 0) == 0) words[2] = copy.emplace(lmp, text.substr(kMark.size())).path();
  stock_->coeff(narg, words.data());
  follow_stock();
  std::array<int, 2> low{};
  std::array<int, 2> high{};
  for (int k = 0; k < 2; ++k) utils::bounds(FLERR, arg[k], 1, atom->ntypes, low[k], high[k], error);
  for (int i = low[0]; i <= high[0]; ++i) {
    for (int j = std::max(i, low[1]); j <= high[1]; ++j) sections_.edit(i, j) = section;
  }
}

void PairTable::compute(int eflag, int vflag) {
  ev_init(eflag, vflag);
  stock_->compute(eflag, vflag);
  did_tally_flag = stock_->did_tally_callback() ? 1 : 0;
  if (eflag_global != 0) eng_vdwl = stock_->eng_vdwl;
  if (vflag_global != 0 || vflag_fdotr != 0) std::copy_n(stock_->virial, 6, virial);
  const std::size_t atoms = atom->nlocal + (force->newton != 0 ? atom->nghost : 0);
  if (eflag_atom != 0) std::copy_n(stock_->eatom, atoms, eatom);
  if (vflag_atom != 0) std::copy_n(flat(stock_->vatom), 6 * atoms, flat(vatom));
}

const SampledTable* PairTable::sampled(int i, int j) {
  const std::shared_ptr<Section> section = sections_(i, j);
  if (!section) return nullptr;
  std::optional<SampledTable>& samples = section->samples;
  if (!samples) samples = sample(i, j, section->inner_radius);
  return samples ? &*samples : nullptr;
}

std::optional<SampledTable> PairTable::sample(int i, int j, double inner_radius) {
  const auto settings = restart_settings_of<Settings>(*stock_);
  if (!settings || settings->interpolation > Settings::kSpline || settings->points < 2) return {};
  return sample_table(inner_radius, cutsq[i][j], settings->points - 1,
                      [&](double square, double& force_over_distance) {
                        return stock_->single(0, 0, i, j, square, 1, 1, force_over_distance);
                      });
}

}  // namespace shf
