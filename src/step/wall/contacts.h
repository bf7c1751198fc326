// Finds the surfaces beside each atom, and the push of the solid behind them.
//
// A face that is not sharply curved has the push of a sphere of its mean curvature. Where the solid
// differs from such faces, the points of a `Ball` add the difference.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/quad.h"
#include "step/wall/ball.h"
#include "step/wall/push.h"
#include "step/wall/solid_map.h"

namespace shf {

// One atom beside one surface. Lengths are in ranges.
struct Contact {
  Contact() = default;
  // An atom that rounding has put a little into the solid is on its surface.
  Contact(const Foot& foot, double inverse_range, double range, int atom)
      : normal{foot.normal.x, foot.normal.y, foot.normal.z},
        z(std::max(foot.height * inverse_range, kHair)),
        curvature(static_cast<float>(std::clamp(foot.curvature * range, -1.0, 2.0))),
        atom(atom) {}

  Quad normal;  // into the fluid
  double z = 0;
  double push = 0;  // along the normal
  float curvature = 0;
  float share = 1;  // of the drag: less in a corner, and 0 for a push that has no face
  int atom = 0;
  int rank = 0;  // among the atom's contacts
};

// What one fix does to the atoms beside its surfaces.
struct WallForces {
  int group_bit = 0;
  bool is_bare = false;
  WallPush push;
  std::vector<double> repellence;  // 1 less the affinity, for each type from 0

  std::vector<Contact> contacts;
  // For each contact, if the solid moves: its velocity at the atom, times the step. With that at
  // the surface, a fluid that turns with its wall would feel a drag.
  std::vector<Quad> steps;
};

// The last of the walls that hold an atom of these groups and are solid there, or null.
const Clause* solid_wall_at(const Solid& solid, const SolidMap::Place& place, double phase,
                            int groups, const std::vector<WallForces*>& walls);

class ContactFinder {
 public:
  struct Atoms {
    int count = 0;
    const double* position = nullptr;
    const int* groups = nullptr;
    const int* type = nullptr;
  };

  // Fills the contacts of all walls.
  void find(const SolidMap& map, const Atoms& atoms, double phase,
            const std::vector<WallForces*>& walls);

 private:
  struct Face {
    Contact contact;
    const Clause* side = nullptr;
    bool is_sharp = false;
    float least_curvature = -1;  // of a sphere or a plane that holds the solid; negative if none
  };

  struct Part {
    const Clause* wall;
    PointSet solid;
  };

  void add_among_several(int i, const SolidMap& map);
  [[nodiscard]] bool find_separate_faces(int i, const SolidMap::Place& place);
  void share_out_pushes(int i);
  void find_faces(int i, const Quad& x);
  void correct_by_samples(int i, const Quad& x);
  void add_edge(int i, const Quad& x, const Clause& wall, const PointSet& points, const Quad& push,
                std::size_t true_faces);
  [[nodiscard]] PointSet behind(const Face& face) const;

  // For the present search.
  const Solid* solid_ = nullptr;
  const Ball* ball_ = nullptr;
  const std::vector<WallForces*>* walls_ = nullptr;
  Atoms atoms_;
  double phase_ = 1;
  double inverse_range_ = 1;
  std::vector<SolidMap::Zone> zones_;
  std::vector<int> near_;

  // For the present atom.
  Formula formula_;
  std::vector<PointSet> fluid_;  // for each clause
  std::vector<Face> faces_;
  std::vector<Part> parts_;
};

}  // namespace shf
