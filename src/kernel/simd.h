// Which instruction sets the kernel is built for, and which one runs.
// Include this before any of Highway's headers.
#pragma once

// Kernels keep vectors in structs, which scalable vectors do not allow; Arm runs NEON. Before AVX2,
// x86 has no fused multiply-add, and gets the portable code. Those targets are given as a range of
// bits, since older versions of Highway have no name for SSE2.
#define SHF_X86_BEFORE_AVX2 ((2LL << HWY_HIGHEST_TARGET_BIT_X86) - 2 * HWY_AVX2)
#define HWY_DISABLED_TARGETS \
  (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | SHF_X86_BEFORE_AVX2)
// Only the pair search gains from VBMI2, so only that asks for Highway's target AVX3_DL. On such a
// processor the other files run their code for plain AVX-512.
// The portable fallback must have at least two lanes.
#define HWY_BROKEN_EMU128 0

#ifdef __SANITIZE_ADDRESS__  // with every access checked, unrolled loops take minutes to compile
#include <hwy/base.h>
#undef HWY_UNROLL
#define HWY_UNROLL(factor)
#endif

#include <string>
#include <vector>

namespace shf {

// The instruction sets that this build and this processor share, fastest first.
std::vector<std::string> simd_targets();

// Holds the kernel to one of them, in the whole process. Throws std::invalid_argument for others.
void use_simd_target(const std::string& name);

// The one in use, as the kernel itself reports it.
std::string simd_target();

}  // namespace shf
