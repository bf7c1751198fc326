#pragma once

#include <mpi.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "support/difference.h"
#include "support/temporary_directory.h"

namespace shf::test {

struct LammpsError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Some versions of LAMMPS drop their plugins on `clear`.
inline const std::string kClear = "clear\nplugin load \"" SHF_PLUGIN "\"\n";

// Asks for a Simulation that has not loaded the plugin.
struct WithoutPlugin {};

// One LAMMPS instance, with the plugin loaded, on the first `ranks` ranks of the test program.
//
// Every method is collective over the whole program and gives the same result on every rank. So a
// test reads as serial code, and can hold several simulations of different sizes at once.
class Simulation {
 public:
  // `flags` are LAMMPS's command-line flags, such as {"-sf", "shf"}.
  explicit Simulation(int ranks = 1, std::vector<std::string> flags = {});
  explicit Simulation(WithoutPlugin, int ranks = 1, std::vector<std::string> flags = {});
  ~Simulation();
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  // Runs lines of input. Throws LammpsError. An error that only some ranks raise leaves the others
  // stuck inside LAMMPS, and so ends the program.
  void run(const std::string& script);

  // Runs lines of input, and returns the message of their error, or "" if there is none. LAMMPS's
  // echo of the input is cut off, or every message would seem to quote the offending word.
  std::string error_of(const std::string& script);

  // Evaluates an equal-style formula, such as "c_t[1]" or "pxy".
  double value(const std::string& formula);

  // The values of "x", "xu" (unwrapped), "v", "f", "id", "type" or a per-atom compute "c_ID", atom
  // after atom in the order of their IDs.
  std::vector<double> per_atom(const std::string& name);

  // Gives the owned atoms of a `fix external pf/array` forces of about this size, which they keep.
  void set_external_forces(const std::string& fix_id, double size);

  // All that LAMMPS has printed to the screen so far.
  std::string output();

  // `category` is "pair", "fix", "compute" and so on.
  bool has_style(const std::string& category, const std::string& name);

  std::vector<std::string> style_names(const std::string& category);

 private:
  bool active() const { return comm_ != MPI_COMM_NULL; }
  std::string shared_error();
  void throw_on_error();

  TemporaryDirectory directory_;
  MPI_Comm comm_ = MPI_COMM_NULL;
  void* lammps_ = nullptr;
  int variable_count_ = 0;
};

}  // namespace shf::test
