// The pair styles' part of a restart file: our record, then the fields of
// the stock style in their order. Under `-sf shf` LAMMPS also hands us files that the stock style
// wrote, which are the same but for our record.
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "force.h"
#include "utils.h"

#include "core/record.h"
#include "lammps/host/styles.h"
#include "lammps/pair/pair_dpd.h"

namespace shf {

namespace {

// Version 1: a count of unsalted draws, or none. We write none, and leave that to NoiseClock.
constexpr RecordHeader kFormat{{'S', 'H', 'F', '-', 'P', 'A', 'I', 'R'}, 1, 0};
constexpr std::uint64_t kNoDraw = ~std::uint64_t{0};

template <class T>
void write(FILE* file, const T& value) {
  std::fwrite(&value, sizeof value, 1, file);
}

// Rank 0 reads, and all ranks get the value or all throw.
template <class T>
T read(FILE* file, MPI_Comm world) {
  struct {
    T value;
    bool is_whole;
  } item{};
  int rank = 0;
  MPI_Comm_rank(world, &rank);
  if (rank == 0) item.is_whole = std::fread(&item.value, sizeof(T), 1, file) == 1;
  MPI_Bcast(&item, sizeof item, MPI_BYTE, 0, world);
  if (!item.is_whole) RecordReader::cut_short();
  return item.value;
}

}  // namespace

void PairDpd::write_restart_settings(FILE* file) {
  // A hybrid stores the name that the user typed. If that is the stock name, the stock style may be
  // the one to read this.
  const char* stored_name = force->pair_match_ptr(this);
  if (stored_name == nullptr || stored_name == name()) {
    RecordWriter record(kFormat);
    record.put(kNoDraw);
    std::fwrite(record.bytes().data(), 1, record.bytes().size(), file);
  }
  write(file, start_temperature_);
  if (variant_.thermostat_only) write(file, stop_temperature_);
  write(file, global_cutoff_);
  write(file, seed_);
  write(file, mix_flag);
}

void PairDpd::read_restart_settings(FILE* file) try {
  const auto opening = read<decltype(kFormat.signature)>(file, world);
  if (opening == kFormat.signature) {
    const RecordHeader header{opening, read<std::uint32_t>(file, world),
                              read<std::uint32_t>(file, world)};
    RecordReader::check(header, kFormat);
    if (header.size != sizeof(std::uint64_t)) RecordReader::cut_short();
    if (const auto draw = read<std::uint64_t>(file, world); draw != kNoDraw) {
      internal_fix<NoiseClock>(lmp).resume_unsalted(draw);
    }
    start_temperature_ = read<double>(file, world);
  } else {
    std::memcpy(&start_temperature_, opening.data(), sizeof start_temperature_);
  }
  stop_temperature_ = variant_.thermostat_only ? read<double>(file, world) : start_temperature_;
  global_cutoff_ = read<double>(file, world);
  seed_ = read<int>(file, world);
  mix_flag = read<int>(file, world);
  if (!(start_temperature_ >= 0 && stop_temperature_ >= 0 && global_cutoff_ >= 0 && seed_ > 0)) {
    RecordReader::damaged();
  }
} catch (const std::runtime_error& problem) {
  error->all(FLERR, "The restart record of pair style {} {}", name(), problem.what());
}

void PairDpd::write_restart(FILE* file) {
  write_restart_settings(file);
  for (int i = 1; i <= atom->ntypes; ++i) {
    for (int j = i; j <= atom->ntypes; ++j) {
      const int is_set = allocated != 0 ? setflag[i][j] : 0;
      write(file, is_set);
      if (is_set == 0) continue;
      const Coefficients& c = coefficients_[index(i, j)];
      for (const Parameter& parameter : parameters()) write(file, c.*parameter.member);
      write(file, c.cutoff);
    }
  }
}

void PairDpd::read_restart(FILE* file) {
  read_restart_settings(file);
  allocate();
  try {
    for (int i = 1; i <= atom->ntypes; ++i) {
      for (int j = i; j <= atom->ntypes; ++j) {
        setflag[i][j] = read<int>(file, world);
        if (setflag[i][j] == 0) continue;
        Coefficients& c = coefficients_[index(i, j)];
        for (const Parameter& parameter : parameters()) {
          c.*parameter.member = read<double>(file, world);
        }
        c.cutoff = read<double>(file, world);
        if (!(c.gamma >= 0 && c.transverse_gamma >= 0 && c.cutoff >= 0)) RecordReader::damaged();
      }
    }
  } catch (const std::runtime_error& problem) {
    error->all(FLERR, "The restart record of pair style {} {}", name(), problem.what());
  }
}

}  // namespace shf
