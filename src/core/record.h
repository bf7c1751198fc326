// Our records in restart files: | signature: 8 bytes | version: 4 | size: 4 | `size` bytes |.
// Numbers are in the machine's byte order, like the rest of a LAMMPS restart file.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace shf {

struct RecordHeader {
  std::array<char, 8> signature{};
  std::uint32_t version = 0;
  std::uint32_t size = 0;
};

class RecordWriter {
 public:
  explicit RecordWriter(const RecordHeader& format) { put(format); }

  template <class T>
  void put(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    const std::size_t end = bytes_.size();
    bytes_.resize(end + sizeof value);
    std::memcpy(&bytes_[end], &value, sizeof value);
    const auto size = static_cast<std::uint32_t>(bytes_.size() - sizeof(RecordHeader));
    std::memcpy(&bytes_[offsetof(RecordHeader, size)], &size, sizeof size);
  }

  [[nodiscard]] const std::vector<char>& bytes() const { return bytes_; }

 private:
  std::vector<char> bytes_;
};

// Throws std::runtime_error, with a phrase that completes "The restart record ...".
class RecordReader {
 public:
  // `record` starts with a header; `format` is the newest that the caller understands.
  RecordReader(const char* record, const RecordHeader& format) : body_(record + sizeof header_) {
    std::memcpy(&header_, record, sizeof header_);
    check(header_, format);
  }

  static void check(const RecordHeader& found, const RecordHeader& format) {
    if (found.signature != format.signature || found.version == 0) damaged();
    if (found.version > format.version) {
      throw std::runtime_error("has format version " + std::to_string(found.version) +
                               ", newer than this plugin's " + std::to_string(format.version) +
                               "; upgrade lammps-shf");
    }
  }

  [[noreturn]] static void damaged() {
    throw std::runtime_error("is damaged; use an earlier restart file");
  }

  [[noreturn]] static void cut_short() {
    throw std::runtime_error("is cut short; use an earlier restart file");
  }

  [[nodiscard]] std::uint32_t version() const { return header_.version; }

  template <class T>
  T get() {
    static_assert(std::is_trivially_copyable_v<T>);
    if (position_ + sizeof(T) > header_.size) cut_short();
    T value{};
    std::memcpy(&value, body_ + position_, sizeof value);
    position_ += sizeof value;
    return value;
  }

 private:
  RecordHeader header_;
  const char* body_;
  std::size_t position_ = 0;
};

}  // namespace shf
