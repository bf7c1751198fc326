// Our records in restart files, in the machine's byte order like the rest of such a file:
//
//   | signature: 8 bytes | version: 4 | size of the rest: 4 | seal: 8 | checksum: 8 | body |
//
// The seal is a hash of the signature and the size, so that a damaged size is never used. The
// checksum covers the header and the body. The first versions of each record have neither.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

#include "core/fingerprint.h"

namespace shf {

using Signature = std::array<char, 8>;

struct RecordFormat {
  Signature signature;
  std::uint32_t version;        // that we write
  std::uint32_t last_unsealed;  // version
};

// doc/restart.md has the body of each version.
constexpr RecordFormat kNoiseFormat{{'S', 'H', 'F', '-', 'D', 'R', 'A', 'W'}, 2, 1};
constexpr RecordFormat kPairFormat{{'S', 'H', 'F', '-', 'P', 'A', 'I', 'R'}, 2, 1};
constexpr RecordFormat kStepFormat{{'S', 'H', 'F', '-', 'S', 'T', 'E', 'P'}, 4, 2};
constexpr RecordFormat kWallFormat{{'S', 'H', 'F', '-', 'W', 'A', 'L', 'L'}, 3, 1};
constexpr RecordFormat kBarostatFormat{{'S', 'H', 'F', '-', 'P', 'R', 'E', 'S'}, 2, 1};
constexpr RecordFormat kKuboFormat{{'S', 'H', 'F', ' ', 'K', 'U', 'B', 'O'}, 2, 1};

struct RecordHeader {
  Signature signature{};
  std::uint32_t version = 0;
  std::uint32_t size = 0;

  [[nodiscard]] std::uint64_t seal() const {
    Fingerprint hash;
    hash.add(signature);
    hash.add(size);
    return hash.value();
  }

  [[nodiscard]] std::uint64_t checksum(std::string_view body) const {
    Fingerprint hash;
    hash.add(*this);
    hash.add_text(body);
    return hash.value();
  }
};

// For the numbers that a fix stores with one atom. LAMMPS takes only doubles there.
inline double checksum_of(const double* numbers, int count) {
  Fingerprint hash;
  for (int k = 0; k < count; ++k) hash.add(numbers[k]);
  return static_cast<double>(hash.value() % (std::uint64_t{1} << 53U));
}

class RecordWriter {
 public:
  explicit RecordWriter(const RecordFormat& format) : format_(format) {}

  template <class T>
  void put(const T& value) {
    body_ += bytes_of(value);
  }

  [[nodiscard]] const std::string& body() const { return body_; }

  [[nodiscard]] std::string bytes() const {
    const auto size = static_cast<std::uint32_t>(2 * sizeof(std::uint64_t) + body_.size());
    const RecordHeader header{format_.signature, format_.version, size};
    return bytes_of(header) + bytes_of(header.seal()) + bytes_of(header.checksum(body_)) + body_;
  }

 private:
  template <class T>
  static std::string bytes_of(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    return {reinterpret_cast<const char*>(&value), sizeof value};
  }

  RecordFormat format_;
  std::string body_;
};

// Throws std::runtime_error, with a phrase that completes "The restart record ...".
class RecordReader {
 public:
  // Every version of every record is at least this long.
  static constexpr std::size_t kOpening = sizeof(RecordHeader) + sizeof(std::uint64_t);

  RecordReader(const char* record, const RecordFormat& format)
      : rest_(record, length_of(record, format)), header_(get<RecordHeader>()) {
    if (header_.version <= format.last_unsealed) return;
    const auto [seal, checksum] = get<std::array<std::uint64_t, 2>>();
    if (checksum != header_.checksum(rest_)) damaged();
  }

  // Of the whole record, judged from its first kOpening bytes.
  static std::size_t length_of(const char* record, const RecordFormat& format) {
    RecordHeader header;
    std::uint64_t seal = 0;
    std::memcpy(&header, record, sizeof header);
    std::memcpy(&seal, record + sizeof header, sizeof seal);
    if (header.signature != format.signature || header.version == 0) damaged();
    if (header.version > format.version) {
      throw std::runtime_error("has format version " + std::to_string(header.version) +
                               ", newer than this plugin's " + std::to_string(format.version) +
                               "; upgrade lammps-shf, unless the file is damaged");
    }
    // A seal on an early version shows that it is the version that is damaged.
    if ((seal == header.seal()) != (header.version > format.last_unsealed)) damaged();
    return sizeof header + header.size;
  }

  [[noreturn]] static void damaged() { throw std::runtime_error(kDamaged); }
  static constexpr const char* kDamaged = "is damaged or cut short; use an earlier restart file";

  [[nodiscard]] std::uint32_t version() const { return header_.version; }

  template <class T>
  T get() {
    static_assert(std::is_trivially_copyable_v<T>);
    if (sizeof(T) > rest_.size()) damaged();
    T value{};
    std::memcpy(&value, rest_.data(), sizeof value);
    rest_.remove_prefix(sizeof value);
    return value;
  }

 private:
  std::string_view rest_;
  RecordHeader header_;
};

}  // namespace shf
