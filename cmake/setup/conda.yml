# A conda environment for cmake/setup/conda.sh. LAMMPS's default build there is serial.
name: shf
channels: [conda-forge, nodefaults]
dependencies:
  - lammps=2025.07.22=cpu*openmpi*
  - cxx-compiler
  - cmake
  - ninja
  - libhwy
  - pip
  - matplotlib-base
  - numpy
  - tqdm
