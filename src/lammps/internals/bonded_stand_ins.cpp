#include "lammps/internals/bonded_stand_ins.h"

#include <cstdio>
#include <memory>

#include "atom.h"
#include "force.h"

namespace shf {

// All but `compute` is reached only after an error has left the stand-in in place.
template <class Style>
class BondedStandIns::StandIn : public Style {
 public:
  StandIn(LAMMPS_NS::LAMMPS* lmp, Substitution<Style>& substitution, Style*& place,
          VectorisedBonded& vectorised)
      : Style(lmp), vectorised_(vectorised), substitution_(substitution), place_(place) {}

  void init() override { put_back().init(); }
  void coeff(int narg, char** arg) override { put_back().coeff(narg, arg); }
  void write_restart(FILE* file) override { put_back().write_restart(file); }
  void read_restart(FILE* file) override { put_back().read_restart(file); }
  void* extract(const char* name, int& dim) override { return put_back().extract(name, dim); }

 protected:
  Style& put_back() { return *substitution_.end(place_); }

  VectorisedBonded& vectorised_;

 private:
  Substitution<Style>& substitution_;
  Style*& place_;
};

class BondedStandIns::ForBonds : public StandIn<LAMMPS_NS::Bond> {
 public:
  using StandIn::StandIn;

  void compute(int eflag, int vflag) override {
    put_back();
    vectorised_.compute_bonds(eflag, vflag);
  }
  double equilibrium_distance(int type) override { return put_back().equilibrium_distance(type); }
  double single(int type, double square, int i, int j, double& pull) override {
    return put_back().single(type, square, i, j, pull);
  }
};

class BondedStandIns::ForAngles : public StandIn<LAMMPS_NS::Angle> {
 public:
  using StandIn::StandIn;

  void compute(int eflag, int vflag) override {
    put_back();
    vectorised_.compute_angles(eflag, vflag);
  }
  double equilibrium_angle(int type) override { return put_back().equilibrium_angle(type); }
  double single(int type, int i, int j, int k) override { return put_back().single(type, i, j, k); }
};

bool BondedStandIns::is_possible() const {
  return atom->molecular != LAMMPS_NS::Atom::ATOMIC &&
         (vectorised_.bond_law() || vectorised_.angle_law());
}

void BondedStandIns::stand_in() {
  if (vectorised_.bond_law()) {
    bonds_.begin(force->bond,
                 [&] { return std::make_unique<ForBonds>(lmp, bonds_, force->bond, vectorised_); });
  }
  if (vectorised_.angle_law()) {
    angles_.begin(force->angle, [&] {
      return std::make_unique<ForAngles>(lmp, angles_, force->angle, vectorised_);
    });
  }
}

void BondedStandIns::withdraw() {
  bonds_.end(force->bond);
  angles_.end(force->angle);
}

}  // namespace shf
