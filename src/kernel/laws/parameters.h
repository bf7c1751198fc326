// The parameters of each force law, for one pair of atom types. laws-inl.h has the equations.
//
// T is the number type: double in a table, and a vector of any precision in the kernel.
#pragma once

namespace shf {

// Closer than this, a pair has no direction and so no force. The value is that of stock LAMMPS.
constexpr double kCoincident = 1e-10;

// A cutoff of 0 gets an inverse that puts every pair out of range.
constexpr double inverse_of_cutoff(double cutoff) {
  return cutoff > 0 ? 1 / cutoff : 1e30;
}

template <class T>
struct SoftRepulsion {
  T strength;  // A
};

template <class T>
struct ManyBody {
  T strength;                // A
  T density_strength;        // B
  T inverse_density_cutoff;  // 1 / rd
};

template <class T>
struct SlaterCoulomb {
  T prefactor;       // k
  T ewald_rate;      // g
  T inverse_length;  // 1 / lambda
};

template <class T>
struct LennardJones {
  T repulsion;   // 4 epsilon sigma^12
  T attraction;  // 4 epsilon sigma^6
  T shift;       // taken off the energy
  T cutoff_square;
};

// A table with bins of equal width in r^2. See PairTables for what the bins hold.
template <class T>
struct TableBins {
  T inner_square;
  T cutoff_square;
  T per_square;  // the inverse width of a bin
  T first;       // the place of this table's bin 0 among the bins of all tables
  T last;        // counted from `first`
};

// Not a force: it sums the densities that ManyBody needs.
template <class T>
struct LucyDensity {
  T weight;  // 1, or 0 for types that do not count for each other
};

}  // namespace shf
