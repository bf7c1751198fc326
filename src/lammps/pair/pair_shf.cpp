// The coefficients, and the set-up for a run.
#include "lammps/pair/pair_shf.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "memory.h"

#include "kernel/simd.h"

namespace shf {

namespace utils = LAMMPS_NS::utils;

namespace {

bool fits(const std::string& form, int count) {
  const auto words = [](const std::string& text) {
    return static_cast<int>(utils::count_words(text));
  };
  return count >= words(form.substr(0, form.find('['))) && count <= words(form);
}

}  // namespace

PairShf::PairShf(LAMMPS_NS::LAMMPS* lmp, std::string name) : Pair(lmp), name_(std::move(name)) {}

PairShf::~PairShf() {
  for (Exposed& exposed : exposed_) memory->destroy(exposed.matrix);
  if (allocated == 0) return;
  memory->destroy(setflag);
  memory->destroy(cutsq);
}

int PairShf::atom_types() const {
  return atom->ntypes;
}

void PairShf::allocate() {
  if (allocated != 0) return;
  const int size = atom->ntypes + 1;
  memory->create(setflag, size, size, "pair:setflag");
  memory->create(cutsq, size, size, "pair:cutsq");
  std::fill_n(setflag[0], size * size, 0);
  std::fill_n(cutsq[0], size * size, 0.0);
  allocated = 1;
}

void PairShf::check_settings(const std::string& form, int count, char** words) const {
  if (fits(form, count)) return;
  error->all(FLERR, "Pair style {} takes {}, not '{}'", name_,
             form.empty() ? "no arguments" : "'" + form + "'", joined(words, count));
}

void PairShf::check_coefficients(const std::string& form, int count, char** words) const {
  if (fits(form, count)) return;
  error->all(FLERR, "Pair coeff for {} takes '{}', not '{}'", name_, form, joined(words, count));
}

double PairShf::read_number(const char* what, const char* word, bool may_be_negative) const {
  char* end = nullptr;
  const double value = std::strtod(word, &end);
  if (end == word || *end != '\0' || !std::isfinite(value) || (value < 0 && !may_be_negative)) {
    error->all(FLERR, "Pair style {}: {} must be a number{}, not '{}'", name_, what,
               may_be_negative ? "" : " that is not negative", word);
  }
  return value;
}

void PairShf::set_coefficients(char** words, const std::function<void(int, int)>& set) {
  std::array<int, 2> low{};
  std::array<int, 2> high{};
  for (int k = 0; k < 2; ++k)
    utils::bounds(FLERR, words[k], 1, atom->ntypes, low[k], high[k], error);
  if (low[0] > high[0] || std::max(low[0], low[1]) > high[1]) {
    error->all(FLERR, "Pair coeff for {}: '{}' has no pair of types I <= J; put the lower first",
               name_, joined(words, 2));
  }
  allocate();
  for (int i = low[0]; i <= high[0]; ++i) {
    for (int j = std::max(i, low[1]); j <= high[1]; ++j) {
      set(i, j);
      for (const Exposed& exposed : exposed_) {
        exposed.matrix[i][j] = exposed.matrix[j][i] = exposed.coefficient(i, j);
      }
      setflag[i][j] = 1;
    }
  }
  forget_tables();
}

void PairShf::forget_tables() {
  for (Term* term : terms_) term->table.reset();
}

double** PairShf::expose(const std::string& name, const Coefficient& coefficient) {
  for (const Exposed& exposed : exposed_) {
    if (exposed.name == name) return exposed.matrix;
  }
  allocate();
  double** matrix = nullptr;
  memory->create(matrix, atom->ntypes + 1, atom->ntypes + 1, "pair:exposed");
  std::fill_n(matrix[0], (atom->ntypes + 1) * (atom->ntypes + 1), 0.0);
  for_each_type_pair(atom->ntypes,
                     [&](int i, int j) { matrix[i][j] = matrix[j][i] = coefficient(i, j); });
  exposed_.push_back({name, coefficient, matrix});
  return matrix;
}

bool PairShf::has_very_unequal_cutoffs() const {
  double shortest = std::numeric_limits<double>::max();
  double longest = 0;
  for_each_type_pair(atom->ntypes, [&](int i, int j) {
    const double cutoff = uncharged_reach(i, j);
    if (i == j && cutoff > 0) shortest = std::min(shortest, cutoff);
    longest = std::max(longest, cutoff);
  });
  return longest / kLargestCutoffRatio > shortest;
}

void PairShf::init_style() {
  if (atom->tag_enable == 0) {
    error->all(FLERR, "Pair style {} tells pairs apart by atom IDs: remove 'atom_modify id no'",
               name_);
  }
  if (const char* target = std::getenv("SHF_SIMD"); target != nullptr && *target != '\0') {
    try {
      use_simd_target(target);
    } catch (const std::invalid_argument& problem) {
      error->one(FLERR, "Environment variable SHF_SIMD: {}", problem.what());
    }
  }
  allocate();
  in_use_ = {};  // a hybrid calls init_one only for our types
  forget_tables();

  guard_ = &internal_fix<GhostGuard>(lmp);
  choose_search();
}

// All sub-styles of a hybrid choose alike, since fix shf treats their ghosts alike.
void PairShf::choose_search() {
  const std::vector<PairShf*> siblings = pair_styles_of_type<PairShf>(force);
  const bool is_multi_faster = neighbor->style > LAMMPS_NS::Neighbor::BIN &&
                               std::any_of(siblings.begin(), siblings.end(),
                                           std::mem_fn(&PairShf::has_very_unequal_cutoffs));
  list_reason_ = terms_[0]->rules.reason_for_lammps_list();
  if (has_own_search() && is_multi_faster) {
    list_reason_ = "neighbor multi with very unequal cutoffs (for which the list is the faster)";
  }
  guard_->serve(has_own_search());
  if (!has_own_search()) {
    neighbor->add_request(this, needs_full_list_ ? LAMMPS_NS::NeighConst::REQ_FULL : 0);
    return;
  }

  list = nullptr;  // LAMMPS frees that of an earlier run
  search_ = siblings.front()->search_;
  for (Term* term : terms_) {
    if (!term->ticket) term->ticket = search_->join();  // in the order in which a hybrid computes
  }
  search_->forget_groups();
}

double PairShf::init_one(int i, int j) {
  if (setflag[i][j] == 0) {
    error->all(FLERR, "All pair coeffs are not set: {} does not mix, so add 'pair_coeff {} {} ...'",
               name_, i, j);
  }
  for (const Exposed& exposed : exposed_) {
    exposed.coefficient(i, j) = exposed.matrix[j][i] = exposed.matrix[i][j];
  }
  in_use_.edit(i, j) = true;
  forget_tables();
  return reach(i, j);
}

void PairShf::setup() {
  if (comm->me != 0) return;
  utils::logmesg(lmp, "SHF: pair {} on {}, with {}\n", name_, simd_target(),
                 has_own_search() ? "its own pair search"
                                  : "LAMMPS's neighbor list, because of " + list_reason_);
}

double PairShf::memory_usage() {
  double bytes = Pair::memory_usage();
  for (const Term* term : terms_) {
    bytes += static_cast<double>(term->forces.bytes());
    if (term->ticket) bytes += static_cast<double>(search_->bytes(*term->ticket));
  }
  return bytes;
}

}  // namespace shf
