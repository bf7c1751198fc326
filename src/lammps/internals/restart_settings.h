// A stock pair style keeps its settings private, but will write them for a restart file.
//
// A caller assumes that style's layout, which old restart files keep from changing. It must check
// the size and the values that it gets, and do without them if they make no sense.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <optional>
#include <string>

#include "pair.h"

namespace shf {

template <class Write>
std::string bytes_written_by(Write write) {
  char* buffer = nullptr;
  std::size_t size = 0;
  const auto close = [&buffer](std::FILE* file) {
    (void)std::fclose(file);
    std::free(buffer);
  };
  const std::unique_ptr<std::FILE, decltype(close)> file(open_memstream(&buffer, &size), close);
  if (!file) throw std::bad_alloc();
  write(file.get());
  if (std::fflush(file.get()) != 0) throw std::bad_alloc();
  return {buffer, size};
}

inline std::string restart_settings_bytes(LAMMPS_NS::Pair& style) {
  return bytes_written_by([&](std::FILE* file) { style.write_restart_settings(file); });
}

// Empty unless the style writes exactly as many bytes as `Settings` has.
template <class Settings>
std::optional<Settings> restart_settings_of(LAMMPS_NS::Pair& style) {
  const std::string bytes = restart_settings_bytes(style);
  if (bytes.size() != sizeof(Settings)) return {};
  Settings settings;
  std::memcpy(&settings, bytes.data(), sizeof settings);
  return settings;
}

}  // namespace shf
