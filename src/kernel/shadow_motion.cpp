#include "kernel/shadow_motion.h"

#include "kernel/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/shadow_motion.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernel/movers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace shf::HWY_NAMESPACE {

// The states are copies, which cannot alias the arrays.
bool resume_all(const Movers& movers, ShadowState s, double h, double stretch, double limit) {
  return for_each_component(movers, limit, [&](auto d, std::size_t k, auto rate) HWY_ATTR {
    const auto w = MulAdd(Set(d, stretch), LoadU(d, s.recoil + k), LoadU(d, s.velocity + k));
    const auto q = Sub(LoadU(d, s.position + k), LoadU(d, s.shift + k));
    StoreU(w, d, s.velocity + k);
    StoreU(MulAdd(IfThenElseZero(Ne(rate, Zero(d)), Set(d, h)), w, q), d, s.position + k);
    StoreU(Zero(d), d, s.shift + k);
    return w;
  });
}

bool report_all(const Movers& movers, ShadowState s, double h, double limit) {
  return for_each_component(movers, limit, [&](auto d, std::size_t k, auto rate) HWY_ATTR {
    const auto is_moved = Ne(rate, Zero(d));
    const auto time = IfThenElseZero(is_moved, Set(d, h));
    const auto whole = Mul(rate, LoadU(d, s.force + k));
    const auto thermal = Mul(rate, LoadU(d, s.shift + k));
    const auto c = Sub(whole, thermal);
    const auto last = LoadU(d, s.last + k);
    const auto carry = LoadU(d, s.carry + k);

    // x = q + h^2 F / 18m, and v = w - h [c(k) / 2 + (c(k) - c(k - 1)) / 12]
    const auto shift = Mul(Set(d, h * h / 18), whole);
    const auto recoil = Mul(time, MulSub(Set(d, 7. / 12), c, Mul(Set(d, 1. / 12), last)));
    const auto v = Sub(MulAdd(time, whole, LoadU(d, s.velocity + k)), recoil);
    StoreU(Add(LoadU(d, s.position + k), shift), d, s.position + k);
    StoreU(v, d, s.velocity + k);
    StoreU(shift, d, s.shift + k);
    StoreU(recoil, d, s.recoil + k);

    // u = w + h [T / 2m + c(k) - 2 c(k - 1) / 3 + c(k - 2) / 6]
    StoreU(Mul(time, MulAdd(Set(d, 0.5), thermal, Add(c, carry))), d, s.lead + k);
    const auto next_carry = MulSub(Set(d, 1. / 6), last, Mul(Set(d, 2. / 3), c));
    StoreU(IfThenElse(is_moved, next_carry, carry), d, s.carry + k);
    StoreU(IfThenElse(is_moved, c, last), d, s.last + k);
    return v;
  });
}

}  // namespace shf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shf {

HWY_EXPORT(resume_all);
HWY_EXPORT(report_all);

bool resume_and_drift(const Movers& movers, const ShadowState& state, double h, double stretch,
                      double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(resume_all)(movers, state, h, stretch, speed_limit);
}

bool kick_and_report(const Movers& movers, const ShadowState& state, double h, double speed_limit) {
  return HWY_DYNAMIC_DISPATCH(report_all)(movers, state, h, speed_limit);
}

}  // namespace shf
#endif
