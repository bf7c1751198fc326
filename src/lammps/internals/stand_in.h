// Puts a stand-in in the place of one of Force's styles, from the pair forces until LAMMPS calls
// that style. LAMMPS has no hook there.
#pragma once

#include <memory>
#include <utility>

namespace shf {

// While the stand-in is in place, Force owns that and we own the style. So each has one owner even
// if an error ends the step.
template <class Style>
class Substitution {
 public:
  // `make()` gives a new stand-in, if one is needed.
  template <class Make>
  void begin(Style*& place, Make make) {
    if (place == stand_in_) return;
    if (set_aside_ == nullptr || set_aside_.get() != stand_in_) {
      set_aside_ = make();
      stand_in_ = set_aside_.get();
    }
    exchange(place);
  }

  // Returns the true style.
  Style* end(Style*& place) {
    if (stand_in_ != nullptr && place == stand_in_) exchange(place);
    return place;
  }

 private:
  void exchange(Style*& place) { set_aside_.reset(std::exchange(place, set_aside_.release())); }

  std::unique_ptr<Style> set_aside_;
  const Style* stand_in_ = nullptr;
};

}  // namespace shf
