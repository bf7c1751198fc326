#include "lammps/pair/pair_slater.h"

#include <algorithm>
#include <string>

#include "lammps/host/queries.h"

namespace shf {

PairSlater::PairSlater(LAMMPS_NS::LAMMPS* lmp) : PairShf(lmp, "coul/slater/long/shf"), term_(lmp) {
  terms_.push_back(&term_);
  ewaldflag = pppmflag = 1;
}

void PairSlater::settings(int narg, char** arg) {
  check_settings("lambda cutoff", narg, arg);
  const SlaterCharges charges{read_number("lambda", arg[0], false),
                              read_number("the cutoff", arg[1], false)};
  charges.check_settings(lmp, name_);
  charges_ = charges;
  forget_tables();
}

void PairSlater::coeff(int narg, char** arg) {
  check_coefficients("I J", narg, arg);
  set_coefficients(arg, [&](int i, int j) { scales_.edit(i, j) = 1; });
}

void PairSlater::init_style() {
  SlaterCharges::check_system(lmp, name_);
  PairShf::init_style();
}

void PairSlater::add_forces() {
  std::copy_n(force->special_coul, term_.bond_weights.size(), term_.bond_weights.begin());
  update_table(term_, [&](int i, int j) { return charges_.interaction(lmp, scales_(i, j)); });
  ForceJob job = conservative_job(term_);
  SlaterCharges::complete(lmp, *this, job);
  show_to_tally_computes(job.main.tally, true);
  apply(term_, job);
}

double PairSlater::single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                          double /*factor_lj*/, double& fforce) {
  const double scale = scales_(itype, jtype);
  return charges_.single(lmp, scale * atom->q[i] * atom->q[j], rsq, factor_coul, fforce);
}

void* PairSlater::extract(const char* name, int& dimension) {
  if (std::string(name) != "scale") return charges_.extract(name, dimension);
  dimension = 2;
  return expose(name, [this](int i, int j) -> double& { return scales_.edit(i, j); });
}

void PairSlater::put_settings(RecordWriter& record) const {
  record.put(charges_.cutoff);
  record.put(charges_.length);
  record.put(offset_flag);
  record.put(mix_flag);
}

void PairSlater::get_settings(RestartFields& fields) {
  charges_.cutoff = fields.get<double>();
  charges_.length = fields.get<double>();
  offset_flag = fields.get<int>();
  mix_flag = fields.get<int>();
  if (!(charges_.cutoff > 0 && charges_.length > 0)) RecordReader::damaged();
}

}  // namespace shf
