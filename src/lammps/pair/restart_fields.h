// The fields of a pair style in a restart file, in the stock style's order. They are the body of
// our record. Under `-sf shf` LAMMPS also hands us the bare fields that a stock style wrote.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <cstdio>
#include <cstring>
#include <optional>
#include <string>

#include "core/record.h"

namespace shf {

// Collective: rank 0 reads, and all ranks get the value or all throw as a RecordReader does.
class RestartFields {
 public:
  RestartFields(std::FILE* file, MPI_Comm world);
  RestartFields(const RestartFields&) = delete;
  RestartFields& operator=(const RestartFields&) = delete;

  template <class T>
  T get() {
    if (record_) return record_->get<T>();
    T value{};
    std::memcpy(&value, read(sizeof value).data(), sizeof value);
    return value;
  }

  // Version 1 of the record may have the count of the noise's draws.
  [[nodiscard]] std::optional<std::uint64_t> draw() const { return draw_; }

 private:
  std::string read(std::size_t count);

  std::FILE* file_;
  MPI_Comm world_;
  std::string read_ahead_;
  std::string bytes_;
  std::optional<RecordReader> record_;  // of `bytes_`; empty if the fields are bare
  std::optional<std::uint64_t> draw_;
};

}  // namespace shf
