#include "lammps/bond/topology_lists.h"

#include <algorithm>
#include <array>
#include <limits>

#include "lammps/host/styles.h"

namespace shf {

void TopologyLists::List::reserve(std::size_t terms, std::size_t width) {
  if (terms < rows.size()) return;
  rows.resize(terms + terms / 8 + 1);
  entries.resize(width * rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) rows[k] = &entries[width * k];
}

bool TopologyLists::build() {
  const std::array<Quad, 3> normals = face_normals(*domain);
  surely_nearest_ = std::numeric_limits<double>::max();
  for (int k = 0; k < domain->dimension; ++k) {
    if (domain->periodicity[k] == 0) continue;
    surely_nearest_ = std::min(surely_nearest_, 0.24 / dot(normals[k], normals[k]));
  }
  return (force->bond == nullptr || build_bonds()) && (force->angle == nullptr || build_angles());
}

// Solvent and chains are mixed, so a branch for each atom would be mispredicted.
std::size_t TopologyLists::find_atoms_with(const int* term_counts) {
  owners_.resize(atom->nlocal + 1);
  std::size_t found = 0;
  std::size_t terms = 0;
  for (int i = 0, owned = atom->nlocal; i < owned; ++i) {
    owners_[found] = i;
    found += term_counts[i] > 0 ? 1 : 0;
    terms += term_counts[i];
  }
  owners_.resize(found);
  return terms;
}

// -1 if there is none.
inline int TopologyLists::nearest_image(int i, LAMMPS_NS::tagint id) const {
  const int j = atom->map(id);
  if (j < 0) return j;
  const Quad r = quad_at(atom->x[0], i) - quad_at(atom->x[0], j);
  return dot(r, r) < surely_nearest_ ? j : domain->closest_image(i, j);
}

// A type below 1 turns a term off. Without newton_bond every atom of a term stores it, and the
// first one lists it.
bool TopologyLists::build_bonds() {
  bonds.reserve(find_atoms_with(atom->num_bond), 3);
  const bool is_stored_once = force->newton_bond != 0;
  int* entry = bonds.entries.data();
  for (const int i : owners_) {
    for (int k = 0, count = atom->num_bond[i]; k < count; ++k) {
      const int type = atom->bond_type[i][k];
      if (type <= 0) continue;
      const int j = nearest_image(i, atom->bond_atom[i][k]);
      if (j < 0) return false;
      if (!is_stored_once && j <= i) continue;
      for (const int number : {i, j, type}) *entry++ = number;
    }
  }
  bonds.count = static_cast<int>((entry - bonds.entries.data()) / 3);
  return true;
}

bool TopologyLists::build_angles() {
  angles.reserve(find_atoms_with(atom->num_angle), 4);
  const bool is_stored_once = force->newton_bond != 0;
  int* entry = angles.entries.data();
  for (const int i : owners_) {
    for (int k = 0, count = atom->num_angle[i]; k < count; ++k) {
      const int type = atom->angle_type[i][k];
      if (type <= 0) continue;
      const int first = nearest_image(i, atom->angle_atom1[i][k]);
      const int middle = nearest_image(i, atom->angle_atom2[i][k]);
      const int last = nearest_image(i, atom->angle_atom3[i][k]);
      const int lowest = std::min({first, middle, last});
      if (lowest < 0) return false;
      if (!is_stored_once && lowest < i) continue;
      for (const int number : {first, middle, last, type}) *entry++ = number;
    }
  }
  angles.count = static_cast<int>((entry - angles.entries.data()) / 4);
  return true;
}

}  // namespace shf
