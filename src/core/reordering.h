// Puts the rows of per-atom arrays into a new order, one array at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

namespace shf {

class Reordering {
 public:
  // Row k becomes what row order[k] was. `scratch` has room for three numbers a row.
  Reordering(const std::vector<std::uint32_t>& order, double* scratch)
      : order_(order), scratch_(reinterpret_cast<std::byte*>(scratch)) {}

  // The size of a row is a multiple of 4 bytes.
  void apply(void* rows, std::size_t row_bytes) const {
    auto* first = static_cast<std::byte*>(rows);
    std::size_t done = 0;
    for (; row_bytes - done >= 24; done += 24) apply_to_part<24>(first + done, row_bytes);
    for (; row_bytes - done >= 8; done += 8) apply_to_part<8>(first + done, row_bytes);
    if (done < row_bytes) apply_to_part<4>(first + done, row_bytes);
  }

 private:
  // With its size fixed, a copy is a few instructions and not a call.
  template <std::size_t kBytes>
  void apply_to_part(std::byte* part, std::size_t stride) const {
    const std::size_t count = order_.size();
    const std::uint32_t* order = order_.data();
    std::byte* scratch = scratch_;
    for (std::size_t k = 0; k < count; ++k)
      std::memcpy(scratch + kBytes * k, part + stride * order[k], kBytes);
    for (std::size_t k = 0; k < count; ++k)
      std::memcpy(part + stride * k, scratch + kBytes * k, kBytes);
  }

  const std::vector<std::uint32_t>& order_;
  std::byte* scratch_;
};

}  // namespace shf
