// The DPD styles' fields in a restart file, in the order of the stock styles.
#include "lammps/pair/pair_dpd.h"

namespace shf {

void PairDpd::put_settings(RecordWriter& record) const {
  record.put(start_temperature_);
  if (variant_.thermostat_only) record.put(stop_temperature_);
  record.put(global_cutoff_);
  record.put(seed_);
  put_last_settings(record);
}

void PairDpd::get_settings(RestartFields& fields) {
  start_temperature_ = fields.get<double>();
  stop_temperature_ = variant_.thermostat_only ? fields.get<double>() : start_temperature_;
  global_cutoff_ = fields.get<double>();
  seed_ = fields.get<int>();
  get_last_settings(fields);
  if (!(start_temperature_ >= 0 && stop_temperature_ >= 0 && global_cutoff_ >= 0 && seed_ > 0)) {
    RecordReader::damaged();
  }
}

std::vector<double> PairDpd::to_restart(int i, int j) const {
  const Coefficients c = coefficients_(i, j);
  std::vector<double> numbers;
  for (const Parameter& parameter : parameters()) numbers.push_back(c.*parameter.member);
  numbers.push_back(c.cutoff);
  return numbers;
}

void PairDpd::from_restart(int i, int j, const std::vector<double>& numbers) {
  Coefficients c;
  auto number = numbers.begin();
  for (const Parameter& parameter : parameters()) c.*parameter.member = *number++;
  c.cutoff = *number;
  restore(i, j, c);
}

void PairDpd::restore(int i, int j, const Coefficients& c) {
  if (!(c.gamma >= 0 && c.transverse_gamma >= 0 && c.cutoff >= 0)) RecordReader::damaged();
  coefficients_.edit(i, j) = c;
}

}  // namespace shf
