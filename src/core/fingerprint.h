#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace shf {

// The 64-bit FNV-1a hash of a series of values. Restart files hold these, so it must not change.
class Fingerprint {
 public:
  // T must have no padding.
  template <class T>
  void add(const T& value) {
    std::array<unsigned char, sizeof value> bytes{};
    std::memcpy(bytes.data(), &value, sizeof value);
    for (const unsigned char byte : bytes) hash_ = (hash_ ^ byte) * 0x100000001b3U;
  }

  void add_text(std::string_view text) {
    for (const char letter : text) add(letter);
  }

  [[nodiscard]] std::uint64_t value() const { return hash_; }

 private:
  std::uint64_t hash_ = 0xcbf29ce484222325U;
};

}  // namespace shf
