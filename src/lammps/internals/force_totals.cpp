#include "lammps/internals/force_totals.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "info.h"
#include "input.h"

#include "lammps/internals/assumptions.h"

namespace shf {

using LAMMPS_NS::Variable;

// Access is not checked in an explicit instantiation, which is the one way to name a private
// member.
void swap_generators(Variable& one, Variable& other);

template <auto kEqualStyle, auto kAtomStyle>
struct VariableGenerators {
  friend void swap_generators(Variable& one, Variable& other) {
    std::swap(one.*kEqualStyle, other.*kEqualStyle);
    std::swap(one.*kAtomStyle, other.*kAtomStyle);
  }
};
template struct VariableGenerators<&Variable::randomequal, &Variable::randomatom>;

namespace {

bool is_in_any_variable(LAMMPS_NS::LAMMPS* lmp, const std::string& text) {
  LAMMPS_NS::Info info(lmp);
  int count = 0;
  info.get_variable_names(count);
  for (int n = 0; n < count; ++n) {
    if (info.get_variable_info(n).find(text) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

void ForceTotals::begin_run() {
  reporters_.clear();
  is_wanted_on_each_step_ = is_checked_ = false;
  for (const LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (!is_among(fix->style, styles::kReportersOfForce)) continue;
    reporters_.push_back(fix);
    is_wanted_on_each_step_ |= is_among(fix->style, styles::kSummersOfWork) ||
                               is_in_any_variable(lmp, std::string("f_") + fix->id);
  }
  may_read_files_ = !reporters_.empty() && is_in_any_variable(lmp, "next(");
}

void ForceTotals::begin_step(bool is_corrected, bool is_observed) {
  calls_.clear();
  is_wanted_ = is_corrected && (is_observed || is_wanted_on_each_step_);
}

void ForceTotals::note_call(LAMMPS_NS::Fix& fix) {
  if (!is_wanted_ || std::count(reporters_.begin(), reporters_.end(), &fix) == 0) return;
  calls_.push_back({&fix, constraints_.size(), {flat(atom->f), flat(atom->f) + 3 * atom->nlocal}});
}

void ForceTotals::add(const Field& correction) {
  double* f = flat(atom->f);
  const std::vector<double> real(f, f + 3 * atom->nlocal);
  for (const Call& call : std::exchange(calls_, {})) {
    for (int i = 0; i < atom->nlocal; ++i) set_at(f, i, correction[i]);
    constraints_.apply(Rows::of_vectors(f), call.earlier_constraints);
    // A fix clears these flags before it evaluates a variable.
    constexpr int kMark = 1 << 30;
    int& flags = modify->compute[0]->invoked_flag;
    flags |= kMark;
    show_again(call);
    const bool has_variables = (flags & kMark) == 0;
    flags &= ~kMark;
    if (!has_variables || !may_read_files_) continue;
    error->all(FLERR,
               "Fix shf calls {} twice in a step to correct its total force, which may skip "
               "values of next(): use fix shf gw, or shadow with explicit drag",
               name_of(*call.fix));
  }
  is_checked_ = true;
  std::copy(real.begin(), real.end(), f);
}

// LAMMPS's forces hold the correction.
void ForceTotals::show_again(const Call& call) {
  double* f = flat(atom->f);
  std::vector<double> whole = call.shown;
  for (std::size_t k = 0; k < whole.size(); ++k) whole[k] += f[k];

  // The work so far lacks only that of the correction, and atoms at rest add no more to it.
  std::vector<double> resting(is_among(call.fix->style, styles::kSummersOfWork) ? whole.size() : 0);
  if (is_among(call.fix->style, styles::kSummersOfWork)) call.fix->post_force(0);
  std::swap_ranges(resting.begin(), resting.end(), flat(atom->v));
  swap_generators(*input->variable, own_generators_);
  const auto show = [&] {
    std::copy(whole.begin(), whole.end(), f);
    call.fix->post_force(0);
  };
  show();
  if (!is_checked_ && call.fix->vector_flag != 0) {
    const double total = call.fix->compute_vector(0);
    show();
    assume(lmp, !(std::abs(call.fix->compute_vector(0) - total) > 1e-9 * std::abs(total)),
           "a fix reports only the force of its last call");
  }
  swap_generators(*input->variable, own_generators_);
  std::swap_ranges(resting.begin(), resting.end(), flat(atom->v));
}

}  // namespace shf
