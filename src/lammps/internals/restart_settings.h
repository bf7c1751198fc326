// A stock pair style keeps its settings private, but will write them for a restart file.
//
// A caller assumes that style's layout, which old restart files keep from changing. It must check
// the size and the values that it gets, and do without them if they make no sense.
#pragma once

#include <array>
#include <cstdio>
#include <cstring>
#include <memory>
#include <optional>

#include "pair.h"

namespace shf {

// Empty unless the style writes exactly as many bytes as `Settings` has.
template <class Settings>
std::optional<Settings> restart_settings_of(LAMMPS_NS::Pair& style) {
  std::array<char, sizeof(Settings) + 2> bytes{};
  const auto close = [](std::FILE* file) { (void)std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(fmemopen(bytes.data(), bytes.size(), "w"),
                                                         close);
  if (!file) return {};
  style.write_restart_settings(file.get());
  if (std::fflush(file.get()) != 0 || std::ftell(file.get()) != long{sizeof(Settings)}) return {};
  Settings settings;
  std::memcpy(&settings, bytes.data(), sizeof settings);
  return settings;
}

}  // namespace shf
