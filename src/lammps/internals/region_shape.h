// One of LAMMPS's simple regions as a solid body: where it is at any time within a step, and how
// far its faces are from a point on either side.
//
// Region::match and Region::surface know only the end of a step and the region's own side. So this
// calls the functions behind them, and moves the point itself. It assumes that:
// - `inside`, `surface_interior` and `surface_exterior` work in the frame of the region at rest;
// - a region turns about the protected `point` and `runit`, and is then displaced;
// - the shape is convex, and its contacts are the nearest points of its faces.
// `agrees_with_lammps` checks all of that at a set of points.
#pragma once

#include <array>
#include <vector>

#include "region.h"

#include "core/quad.h"

namespace shf {

// The nearest point of a surface, as seen from some position.
struct Face {
  Face() = default;
  // GCC would clear an aggregate of this size first, with an instruction that is slow to start.
  Face(const Quad& normal, const Quad& velocity, double distance, double curvature)
      : normal(normal), velocity(velocity), distance(distance), curvature(curvature) {}

  Quad normal;    // towards the position; zero if that is on the surface
  Quad velocity;  // of the surface
  double distance = 0;
  double curvature = 0;    // the mean one; positive if the surface bends away from the position
  double centripetal = 0;  // along the normal, the acceleration of a point that turns with the body
  Quad spin = {};          // the angular velocity of the body

  // Along the normal, for an atom of this velocity that flies straight as seen from the body.
  [[nodiscard]] double turning_acceleration(const Quad& atom_velocity) const {
    return centripetal + 2 * dot(cross(spin, atom_velocity - velocity), normal);
  }
};

// A `phase` is the time within the step, from 0 to 1.
class RegionShape {
 public:
  // `size` is any length like that of the box.
  RegionShape(LAMMPS_NS::Region& region, int dimension, double size);

  // Collective. Evaluates the region's variables for the end of a new step.
  void advance(double timestep);

  [[nodiscard]] bool holds(const Quad& position, double phase) const {
    const Quad x = moves_ ? to_rest(position, phase) : position;
    return region_->inside(x.x, x.y, x.z) != 0;
  }

  // Calls `visit(face)` for each face that is nearer than the range.
  template <class Visit>
  void for_each_face(const Quad& position, double phase, double range, Visit visit) const {
    const Quad x = moves_ ? to_rest(position, phase) : position;
    const int count = find_contacts(x, range);
    for (int k = 0; k < count; ++k) {
      const LAMMPS_NS::Region::Contact& contact = region_->contact[k];
      if (!(contact.r < range)) continue;
      if (!moves_ && dimension_ == 3) {  // the usual case, in which the face stays in registers
        visit(face_at_rest(contact));
        continue;
      }
      Face face = face_at_rest(contact);
      if (moves_) set_in_motion(face, x, phase);
      if (dimension_ == 3 || cut_by_plane(face, range)) visit(face);
    }
  }

  // The least and the greatest value of dot(direction, x) in the shape. They may be infinite.
  [[nodiscard]] std::array<double, 2> span(const Quad& direction, double phase) const;
  // No point within `radius` of the axis moves further in this step.
  [[nodiscard]] double travel(double radius) const;

  [[nodiscard]] bool agrees_with_lammps(const std::vector<Quad>& points) const;

 private:
  struct Pose {
    Quad displacement;
    double angle = 0;
  };

  static Face face_at_rest(const LAMMPS_NS::Region::Contact& contact) {
    const Quad offset{contact.delx, contact.dely, contact.delz};
    return {contact.r > 0 ? 1 / contact.r * offset : Quad(), Quad(), contact.r,
            contact.radius != 0 ? 1 / contact.radius : 0};
  }

  [[nodiscard]] Pose pose_at(double phase) const;
  [[nodiscard]] Quad turned(const Quad& vector, double angle) const;
  [[nodiscard]] Quad to_rest(const Quad& position, double phase) const;
  [[nodiscard]] Quad from_rest(const Quad& x, double phase) const;
  [[nodiscard]] int find_contacts(const Quad& x, double range) const;
  [[nodiscard]] int find_outer_contact(const Quad& x, double range) const;
  void find_tips();
  // Of the shape at rest. Returns false if it has no end in that direction.
  bool find_extreme(const Quad& direction, Quad& extreme) const;
  void set_in_motion(Face& face, const Quad& x, double phase) const;
  static bool cut_by_plane(Face& face, double range);

  LAMMPS_NS::Region* region_;
  int dimension_;
  double size_;
  bool moves_;
  bool is_ellipsoid_;
  double shortest_semi_axis_ = 0;  // of an ellipsoid
  std::array<int, 2> is_tip_{};    // for each end of a cone
  Quad pivot_;
  Quad axis_;
  Pose start_;
  Pose end_;
  double timestep_ = 1;
};

}  // namespace shf
