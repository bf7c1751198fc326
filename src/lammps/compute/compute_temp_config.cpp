#include "lammps/compute/compute_temp_config.h"

#include <stdexcept>

#include "bond.h"

#include "lammps/host/stability.h"
#include "lammps/host/style_table.h"
#include "lammps/pair/pair_shf.h"

namespace shf {

ComputeTempConfig::ComputeTempConfig(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg)
    : Compute(lmp, narg, arg), rules_(lmp) {
  if (narg > 3) error->all(FLERR, "Compute temp/config takes no arguments, not '{}'", arg[3]);
  scalar_flag = vector_flag = 1;
  size_vector = static_cast<int>(sums_.size());
  extscalar = extvector = 0;
  vector = sums_.data();
  comm_reverse = 4;
}

void ComputeTempConfig::init() {
  check_terms();
  list_ = nullptr;
  if (!rules_.reason_for_lammps_list().empty() || rules_.are_ghosts_reduced()) {
    namespace Request = LAMMPS_NS::NeighConst;
    neighbor->add_request(this, Request::REQ_OCCASIONAL);
  }
}

void ComputeTempConfig::check_terms() {
  const auto refuse = [&](const char* category, const char* name) {
    error->all(FLERR,
               "Compute temp/config cannot include {} '{}', and would be wrong without it. It "
               "covers pairwise styles and bonds only: remove the compute",
               category, name);
  };
  if (force->angle != nullptr && atom->nangles > 0) refuse("angle style", force->angle_style);
  if (force->dihedral != nullptr && atom->ndihedrals > 0) {
    refuse("dihedral style", force->dihedral_style);
  }
  if (force->improper != nullptr && atom->nimpropers > 0) {
    refuse("improper style", force->improper_style);
  }
  if (force->kspace != nullptr) refuse("kspace style", force->kspace_style);
  if (is_among(force->pair_style, styles::kHybridsWithHiddenWeights)) {
    refuse("pair style", force->pair_style);
  }

  pairs_.clear();
  for (const SubStyleWeights& weights : sub_style_weights(lmp)) {
    LAMMPS_NS::Pair* pair = weights.style;
    const char* name = force->pair_match_ptr(pair);
    if (pair->compute_flag == 0 || is_among(name, styles::kThermostatsOnly)) continue;
    const bool has_single =
        pair->single_enable != 0 && !is_among(name, styles::kPairsWithEmptySingle);
    if (!has_single || pair->manybody_flag != 0 || pair->finitecutflag != 0) {
      refuse("pair style", name);
    }
    pairs_.push_back(weights);
  }

  for (const LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (has_warned_ || comm->me != 0) break;
    const StyleRow* row = find_style("fix", fix->style);
    const bool is_mirror = row != nullptr && row->role == Role::kReflector;
    const bool has_force = fix->energy_global_flag != 0 && fix->time_integrate == 0;
    if (!has_force && fix->rigid_flag == 0 && !is_mirror) continue;
    error->warning(FLERR,
                   "Compute temp/config leaves out the forces of fix {} '{}': keep the atoms that "
                   "it acts on out of the compute's group",
                   fix->id, fix->style);
    has_warned_ = true;
  }
}

// For a central potential U(r), the Laplacian at either atom is U'' + (d - 1) U' / r. LAMMPS gives
// F = -U' / r as a function of r^2, in terms of which that is -(d F + 2 r^2 F').
template <class ForceOverDistance>
void ComputeTempConfig::add_term(int i, int j, bool acts_on_ghosts,
                                 ForceOverDistance force_over_distance) {
  const Quad r = quad_at(flat(atom->x), i) - quad_at(flat(atom->x), j);
  const double square = dot(r, r);
  if (square == 0) return;
  constexpr double kStep = 1e-7;  // inwards, so as never to cross a cutoff
  const double here = force_over_distance(square);
  const double closer = force_over_distance(square * (1 - kStep));
  const Quad push = here * r;
  const Quad laplacian{0, 0, 0, -(domain->dimension * here + 2 * (here - closer) / kStep)};
  if (acts_on_ghosts || i < atom->nlocal) atoms_[i] += laplacian + push;
  if (acts_on_ghosts || j < atom->nlocal) atoms_[j] += laplacian - push;
}

void ComputeTempConfig::add_pair(int other, int owned, int bond_level) {
  if (atom->tag[other] == atom->tag[owned]) return;
  const int other_type = atom->type[other];
  const int owned_type = atom->type[owned];
  const Quad r = quad_at(flat(atom->x), other) - quad_at(flat(atom->x), owned);
  for (const SubStyleWeights& weights : pairs_) {
    LAMMPS_NS::Pair* pair = weights.style;
    const double lj = weights.lj[bond_level];
    const double coul = weights.coul[bond_level];
    if ((lj == 0 && coul == 0) || !acts_between(*pair, owned_type, other_type) ||
        dot(r, r) >= pair->cutsq[owned_type][other_type])
      continue;
    add_term(other, owned, list_ != nullptr && force->newton_pair != 0, [&](double square) {
      double value = 0;
      pair->single(owned, other, owned_type, other_type, square, coul, lj, value);
      return value;
    });
  }
}

void ComputeTempConfig::add_searched_pairs() {
  EachPair visitor([&](Index other, Index owned) {
    if (rules_.is_excluded(other, owned)) return;
    add_pair(static_cast<int>(other), static_cast<int>(owned), rules_.bond_level(other, owned));
  });
  try {
    search_.run(rules_.atoms(), SearchRange(force->pair->cutforce), visitor);
  } catch (const std::runtime_error& problem) {
    stop_unstable(lmp, problem.what());
  }
}

void ComputeTempConfig::add_listed_pairs() {
  neighbor->build_one(list_);
  for (int n = 0; n < list_->inum; ++n) {
    const int i = list_->ilist[n];
    for (int k = 0; k < list_->numneigh[i]; ++k) {
      const int entry = list_->firstneigh[i][k];
      add_pair(entry & NEIGHMASK, i, entry >> SBBITS & 3);
    }
  }
}

void ComputeTempConfig::add_bonds() {
  for (int n = 0; n < neighbor->nbondlist; ++n) {
    const int* bond = neighbor->bondlist[n];  // two atoms and a type
    if (bond[2] <= 0) continue;
    add_term(bond[0], bond[1], force->newton_bond != 0, [&](double square) {
      double value = 0;
      force->bond->single(bond[2], square, bond[0], bond[1], value);
      return value;
    });
  }
}

void ComputeTempConfig::compute_vector() {
  // Commands between runs may have left ghosts, bonds and pair styles in any state.
  if (update->whichflag == 0) {
    if (invoked_vector == update->ntimestep) return;
    error->all(FLERR,
               "Compute {} 'temp/config' is not current between runs: put it in thermo_style, and "
               "'run 0'",
               id);
  }
  invoked_vector = update->ntimestep;
  atoms_.assign(atom->nlocal + atom->nghost, Quad());
  if (list_ != nullptr) {
    add_listed_pairs();
  } else if (!pairs_.empty()) {
    add_searched_pairs();
  }
  if (force->bond != nullptr) add_bonds();
  if (force->newton != 0) comm->reverse_comm(this);

  std::array<double, 3> totals{};
  for (int i = 0; i < atom->nlocal; ++i) {
    if ((atom->mask[i] & groupbit) == 0) continue;
    totals = {totals[0] + dot(atoms_[i], atoms_[i]), totals[1] + atoms_[i].spare, totals[2] + 1};
  }
  sum_over_ranks(totals, world);
  const double count = std::max(totals[2], 1.0);
  sums_ = {totals[0] / count, force->boltz * totals[1] / count};
}

double ComputeTempConfig::compute_scalar() {
  invoked_scalar = update->ntimestep;
  compute_vector();
  scalar = sums_[1] != 0 ? sums_[0] / sums_[1] : 0;
  return scalar;
}

int ComputeTempConfig::pack_reverse_comm(int n, int first, double* buffer) {
  std::copy_n(reinterpret_cast<const double*>(atoms_.data() + first), 4 * n, buffer);
  return 4 * n;
}

void ComputeTempConfig::unpack_reverse_comm(int n, int* atoms, double* buffer) {
  for (int k = 0; k < n; ++k, buffer += 4) {
    atoms_[atoms[k]] += {buffer[0], buffer[1], buffer[2], buffer[3]};
  }
}

}  // namespace shf
