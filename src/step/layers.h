// The layers that frozen atoms form along one periodic axis. Places and lengths are fractions of
// the box's edge.
#pragma once

#include <cstddef>
#include <vector>

namespace shf {

class Layers {
 public:
  // Frozen atoms are in one layer unless a gap of about this width, with fluid in it, parts them.
  explicit Layers(double least_gap);

  void add(double place, bool is_frozen);
  // To be added over ranks before `find`.
  [[nodiscard]] std::vector<double>& sums() { return sums_; }

  // Returns false if there is no gap, so that the frozen atoms reach all the way round.
  bool find();
  // For a frozen atom: how far it is from the centre of its layer.
  [[nodiscard]] double arm(double place) const;

 private:
  static constexpr std::size_t kBinsInGap = 4;
  enum Sum : std::size_t { kFrozen, kPlaces, kFluid, kSums };

  [[nodiscard]] std::size_t bin_of(double place) const;
  [[nodiscard]] double sum(std::size_t bin, Sum which) const {
    return sums_[kSums * (bin % bins_) + which];
  }
  [[nodiscard]] std::vector<std::size_t> first_bins() const;

  std::size_t bins_;
  std::vector<double> sums_;     // for each bin
  std::vector<double> centres_;  // of each bin's layer, in the image that is nearest
};

}  // namespace shf
