#define HWY_WANT_AVX3_DL  // see simd.h
#include "kernel/simd.h"

#include <cstdint>
#include <stdexcept>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

std::int64_t running_target() {
  return HWY_TARGET;
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(running_target);

namespace {

std::string name_of(std::int64_t target) {
#if HWY_ARCH_X86
  // Highway's names for these mean little to users.
  if (target == HWY_AVX3) return "AVX-512";
  if (target == HWY_AVX3_DL) return "AVX-512-VBMI2";
#endif
  return target == HWY_EMU128 ? "portable" : hwy::TargetName(target);
}

// Asked once, before any target is switched off. Lower bits are faster targets.
std::int64_t available_targets() {
  static const std::int64_t targets = (hwy::SupportedTargets() | HWY_STATIC_TARGET) & HWY_TARGETS;
  return targets;
}

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (std::int64_t rest = available_targets(); rest != 0; rest &= rest - 1) {
    names.push_back(name_of(rest & -rest));
  }
  return names;
}

void use_simd_target(const std::string& name) {
  std::string accepted;
  for (std::int64_t rest = available_targets(); rest != 0; rest &= rest - 1) {
    const std::int64_t target = rest & -rest;
    if (name_of(target) == name) {
      hwy::DisableTargets(target - 1);
      return;
    }
    accepted += (accepted.empty() ? "" : ", ") + name_of(target);
  }
  throw std::invalid_argument("'" + name + "' is not available here; choose from " + accepted);
}

std::string simd_target() {
  return name_of(HWY_DYNAMIC_DISPATCH(running_target)());
}

}  // namespace shf
#endif
