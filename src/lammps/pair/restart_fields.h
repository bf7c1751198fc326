// The plain fields of a pair style in a restart file.
#pragma once

#include <mpi.h>

#include <cstdio>

#include "core/record.h"

namespace shf {

// For rank 0 alone. LAMMPS checks the stream for errors when it closes the file.
template <class T>
void write_field(std::FILE* file, const T& value) {
  (void)std::fwrite(&value, sizeof value, 1, file);
}

// Rank 0 reads, and all ranks get the value or all throw as a RecordReader does.
template <class T>
T read_field(std::FILE* file, MPI_Comm world) {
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

}  // namespace shf
