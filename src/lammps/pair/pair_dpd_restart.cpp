// The pair styles' part of a restart file: our record, then the fields of
// the stock style in their order. Under `-sf shf` LAMMPS also hands us files that the stock style
// wrote, which are the same but for our record.
#include <cstring>
#include <stdexcept>

#include "error.h"
#include "force.h"

#include "core/record.h"
#include "lammps/host/styles.h"
#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/restart_fields.h"

namespace shf {

namespace {

// Version 1: a count of unsalted draws, or none. We write none, and leave that to NoiseClock.
constexpr RecordHeader kPairFormat{{'S', 'H', 'F', '-', 'P', 'A', 'I', 'R'}, 1, 0};
constexpr std::uint64_t kNoDraw = ~std::uint64_t{0};

}  // namespace

void PairDpd::write_restart_settings(FILE* file) {
  // A hybrid stores the name that the user typed. If that is the stock name, the stock style may be
  // the one to read this.
  const char* stored_name = force->pair_match_ptr(this);
  if (stored_name == nullptr || stored_name == name_) {
    RecordWriter record(kPairFormat);
    record.put(kNoDraw);
    std::fwrite(record.bytes().data(), 1, record.bytes().size(), file);
  }
  write_field(file, start_temperature_);
  if (variant_.thermostat_only) write_field(file, stop_temperature_);
  write_field(file, global_cutoff_);
  write_field(file, seed_);
  write_last_settings(file);
}

void PairDpd::read_restart_settings(FILE* file) try {
  const auto opening = read_field<decltype(kPairFormat.signature)>(file, world);
  if (opening == kPairFormat.signature) {
    const RecordHeader header{opening, read_field<std::uint32_t>(file, world),
                              read_field<std::uint32_t>(file, world)};
    RecordReader::check(header, kPairFormat);
    if (header.size != sizeof(std::uint64_t)) RecordReader::cut_short();
    if (const auto draw = read_field<std::uint64_t>(file, world); draw != kNoDraw) {
      internal_fix<NoiseClock>(lmp).resume_unsalted(draw);
    }
    start_temperature_ = read_field<double>(file, world);
  } else {
    std::memcpy(&start_temperature_, opening.data(), sizeof start_temperature_);
  }
  stop_temperature_ =
      variant_.thermostat_only ? read_field<double>(file, world) : start_temperature_;
  global_cutoff_ = read_field<double>(file, world);
  seed_ = read_field<int>(file, world);
  read_last_settings(file);
  if (!(start_temperature_ >= 0 && stop_temperature_ >= 0 && global_cutoff_ >= 0 && seed_ > 0)) {
    RecordReader::damaged();
  }
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of pair style {} {}", name_, problem.what());
}

void PairDpd::write_last_settings(FILE* file) const {
  write_field(file, mix_flag);
}

void PairDpd::read_last_settings(FILE* file) {
  mix_flag = read_field<int>(file, world);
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
