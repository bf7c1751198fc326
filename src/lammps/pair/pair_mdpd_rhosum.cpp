#include "lammps/pair/pair_mdpd_rhosum.h"

#include <algorithm>

#include "lammps/host/queries.h"

namespace shf {

PairMdpdRhosum::PairMdpdRhosum(LAMMPS_NS::LAMMPS* lmp)
    : PairShf(lmp, "mdpd/rhosum/shf"), term_(lmp) {
  terms_.push_back(&term_);
  restartinfo = 0;
  comm_forward = 1;
  needs_full_list_ = true;
}

void PairMdpdRhosum::settings(int narg, char** arg) {
  check_settings("", narg, arg);
}

void PairMdpdRhosum::coeff(int narg, char** arg) {
  check_coefficients("I J cutoff", narg, arg);
  const double cutoff = read_number("the cutoff", arg[2], false);
  set_coefficients(arg, [&](int i, int j) { cutoffs_.edit(i, j) = cutoff; });
}

void PairMdpdRhosum::init_style() {
  if (atom->rho_flag == 0) {
    error->all(FLERR, "Pair style {} requires atom attribute rho: use atom_style mdpd", name_);
  }
  if (atom->mass == nullptr) {
    error->all(FLERR, "Pair style {} requires a mass for each type: use atom_style mdpd", name_);
  }
  PairShf::init_style();
}

void PairMdpdRhosum::add_forces() {
  // As in LAMMPS, a bonded pair counts in full unless the neighbour list would leave it out.
  for (std::size_t level = 0; level < term_.bond_weights.size(); ++level) {
    term_.bond_weights[level] = level == 0 || neighbor->special_flag[level] != 0 ? 1 : 0;
  }
  update_table(term_, [&](int i, int j) {
    return Interaction<LucyDensity>{cutoffs_(i, j), {cutoffs_(i, j) > 0 ? 1.0 : 0.0}};
  });
  ForceJob job = conservative_job(term_);
  masses_.resize(job.atoms.all);
  for (std::size_t i = 0; i < job.atoms.all; ++i) masses_[i] = atom->mass[atom->type[i]];
  const std::vector<bool>& idle = term_.range.idle_types();
  for (int i = 0; i < atom->nlocal; ++i) {
    if (idle.empty() || !idle[atom->type[i]]) atom->rho[i] = 0;
  }
  job.atoms.value = masses_.data();
  job.density = atom->rho;
  apply(term_, job);
  comm->forward_comm(this);
}

int PairMdpdRhosum::pack_forward_comm(int n, int* atoms, double* buffer, int /*pbc_flag*/,
                                      int* /*pbc*/) {
  for (int k = 0; k < n; ++k) buffer[k] = atom->rho[atoms[k]];
  return n;
}

void PairMdpdRhosum::unpack_forward_comm(int n, int first, double* buffer) {
  std::copy_n(buffer, n, atom->rho + first);
}

}  // namespace shf
