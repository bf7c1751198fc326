# Included in LAMMPS's own CMake run. Without optimisation, most of its compile time goes into
# reading the same standard headers for each file.
cmake_language(DEFER CALL target_precompile_headers lammps PRIVATE
  <algorithm> <cmath> <map> <set> <unordered_map> [["pointers.h"]])
