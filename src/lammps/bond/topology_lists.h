// The lists of bonds and angles that LAMMPS makes at each reneighboring, made faster. They have the
// same entries in the same order.
#pragma once

#include <cstddef>
#include <vector>

#include "pointers.h"

namespace shf {

class TopologyLists : protected LAMMPS_NS::Pointers {
 public:
  // For each term its atoms and its type, as one of LAMMPS's two-dimensional arrays.
  struct List {
    std::vector<int> entries;
    std::vector<int*> rows;
    int count = 0;

    void reserve(std::size_t terms, std::size_t width);
  };

  using Pointers::Pointers;

  // For atoms that store their own bonds. False if a term has an atom that this rank lacks.
  bool build();

  List bonds;
  List angles;

 private:
  // Returns how many terms they have.
  std::size_t find_atoms_with(const int* term_counts);
  bool build_bonds();
  bool build_angles();
  [[nodiscard]] int nearest_image(int i, LAMMPS_NS::tagint id) const;

  std::vector<int> owners_;
  double surely_nearest_ = 0;  // no image can be nearer than one within this squared distance
};

}  // namespace shf
