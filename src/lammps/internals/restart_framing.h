// How LAMMPS lays out a fix's part of a restart file. The Continuation tests fail if that changes.
#pragma once

#include <cstdio>

#include "atom.h"

#include "core/record.h"

namespace shf {

// For rank 0 alone. LAMMPS checks the stream for errors when it closes the file.
inline void write_fix_record(const RecordWriter& record, std::FILE* file) {
  const auto size = static_cast<int>(record.bytes().size());
  (void)std::fwrite(&size, sizeof size, 1, file);
  (void)std::fwrite(record.bytes().data(), 1, size, file);
}

// The numbers that the nth fix stored for atom i. Each fix's numbers begin with their count.
inline double* stored_numbers(const LAMMPS_NS::Atom& atom, int i, int nth) {
  double* numbers = atom.extra[i];
  for (int earlier = 0; earlier < nth; ++earlier) numbers += static_cast<int>(numbers[0]);
  return numbers;
}

}  // namespace shf
