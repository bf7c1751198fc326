// Whether the ghosts of some steps ago still give every pair to both of its owners.
//
// A rank sends its neighbour the atoms in a layer along their common face. A pair is missed only if
// an atom that was not sent has come into that layer, and one of the neighbour's has crossed the
// face to meet it. Few atoms are near either plane, and only their motion across it counts. So the
// ghosts last nearly twice as long as they do if no atom may move half the skin.
//
//        neighbour   face                  end of the layer
//                     |---->  . cutoff .  <----|
//                      out                  in
#pragma once

#include <array>
#include <cstddef>

#include "kernel/search/extent.h"

namespace shf {

// The furthest that any atom has gone, for each axis. Those of several ranks combine by maximum.
struct Inroads {
  std::array<double, 3> out_down{};
  std::array<double, 3> out_up{};
  std::array<double, 3> in_down{};
  std::array<double, 3> in_up{};

  // `margin` is the depth of the layers less the cutoff.
  [[nodiscard]] bool may_hide_a_pair(double margin, int dimension) const;
};

// The subdomains must be a fixed grid, with none narrower than the `depth` of the layers. Each
// array has x, y, z for each owned atom.
Inroads measure_inroads(const double* now, const double* when_sent, std::size_t count,
                        const Extent& subdomain, double depth);

}  // namespace shf
