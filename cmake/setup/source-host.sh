#!/usr/bin/env bash
# Builds LAMMPS from Debian 13's source package and installs it into PREFIX.
# Usage: source-host.sh PREFIX
set -euo pipefail

prefix=$1
packages=(PLUGIN DPD-BASIC DPD-MESO DPD-REACT KSPACE MOLECULE RIGID MC MISC OPENMP INTEL)

# The build is tuned to this processor, so a kept one is good only for the same processor.
recipe="${packages[*]} $(c++ -march=native -Q --help=target 2>/dev/null | cksum)"
if [[ -f $prefix/recipe && $(<"$prefix/recipe") == "$recipe" ]]; then exit 0; fi

"$(dirname "$0")/debian-source.sh" trixie "$prefix/source"

echo "==> Building LAMMPS, which takes 10 to 20 minutes on two cores (log: $prefix/build.log)"
options=()
for package in "${packages[@]}"; do options+=("-DPKG_$package=ON"); done
if ! {
  cmake -S "$prefix/source/cmake" -B "$prefix/objects" -G Ninja "${options[@]}" \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS=-march=native -DBUILD_SHARED_LIBS=ON \
    -DBUILD_MPI=ON -DWITH_JPEG=OFF -DWITH_PNG=OFF -DDOWNLOAD_POTENTIALS=OFF \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DLAMMPS_INSTALL_RPATH=ON &&
    cmake --build "$prefix/objects" --parallel "$(nproc)" &&
    cmake --install "$prefix/objects"
} >"$prefix/build.log" 2>&1; then
  tail -n 30 "$prefix/build.log" >&2
  exit 1
fi
rm -rf "$prefix/objects"
echo "$recipe" >"$prefix/recipe"
