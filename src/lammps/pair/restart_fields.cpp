#include "lammps/pair/restart_fields.h"

#include <functional>
#include <numeric>
#include <utility>

namespace shf {

RestartFields::RestartFields(std::FILE* file, MPI_Comm world) : file_(file), world_(world) {
  // Bare fields begin with a temperature or a cutoff, and none looks anything like the signature.
  const Signature& signature = kPairFormat.signature;
  bytes_ = read(signature.size());
  const int alike = std::inner_product(signature.begin(), signature.end(), bytes_.begin(), 0,
                                       std::plus(), std::equal_to());
  if (alike < 6) {
    read_ahead_ = std::move(bytes_);
    return;
  }
  bytes_ += read(RecordReader::kOpening - bytes_.size());
  const std::size_t length = RecordReader::length_of(bytes_.data(), kPairFormat);
  if (length < bytes_.size()) RecordReader::damaged();
  bytes_ += read(length - bytes_.size());
  record_.emplace(bytes_.data(), kPairFormat);
  if (record_->version() > 1) return;

  // Bare fields follow this version.
  if (length != RecordReader::kOpening) RecordReader::damaged();
  if (const auto draw = get<std::uint64_t>(); draw != ~std::uint64_t{0}) draw_ = draw;
  record_.reset();
}

std::string RestartFields::read(std::size_t count) {
  std::string bytes = read_ahead_.substr(0, count);
  read_ahead_.erase(0, count);
  const std::size_t known = bytes.size();
  bytes.resize(count + 1);  // the last tells whether the file had them all
  int rank = 0;
  MPI_Comm_rank(world_, &rank);
  if (rank == 0) {
    bytes.back() = std::fread(&bytes[known], 1, count - known, file_) == count - known ? 1 : 0;
  }
  MPI_Bcast(bytes.data(), static_cast<int>(bytes.size()), MPI_CHAR, 0, world_);
  if (bytes.back() == 0) RecordReader::damaged();
  bytes.pop_back();
  return bytes;
}

}  // namespace shf
