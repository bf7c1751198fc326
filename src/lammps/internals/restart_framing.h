// How LAMMPS lays out a fix's part of a restart file. Our checksums fail if that changes.
#pragma once

#include <cstdio>
#include <string>

#include "atom.h"

#include "core/record.h"

namespace shf {

// For rank 0 alone. LAMMPS checks the stream for errors when it closes the file.
inline void write_fix_record(const RecordWriter& record, std::FILE* file) {
  const std::string bytes = record.bytes();
  const auto size = static_cast<int>(bytes.size());
  (void)std::fwrite(&size, sizeof size, 1, file);
  (void)std::fwrite(bytes.data(), 1, size, file);
}

// The numbers that one fix stored for one atom. The first is their count.
struct StoredNumbers {
  const double* values = nullptr;
  int count = 0;  // 0 if the file's counts make no sense

  [[nodiscard]] bool are(int expected) const { return values != nullptr && count == expected; }
  // Whether there are so many, of which the last is the checksum of the others.
  [[nodiscard]] bool are_intact(int expected) const {
    return are(expected) && values[count - 1] == checksum_of(values, count - 1);
  }
};

// Those of the nth fix for atom i.
inline StoredNumbers stored_numbers(const LAMMPS_NS::Atom& atom, int i, int nth) {
  StoredNumbers numbers{atom.extra[i], 0};
  for (int fix = 0, room = atom.nextra_store; fix <= nth; ++fix, room -= numbers.count) {
    numbers.values += numbers.count;
    if (room < 1 || !(numbers.values[0] >= 1 && numbers.values[0] <= room)) return {};
    numbers.count = static_cast<int>(numbers.values[0]);
  }
  return numbers;
}

}  // namespace shf
