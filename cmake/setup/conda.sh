#!/usr/bin/env bash
# Builds the plugin for the LAMMPS of the active conda environment, and installs it there.
# Usage: conda.sh
set -euo pipefail
# shellcheck source=cmake/setup/common.sh
. "$(dirname "$0")/common.sh"

(($# == 0)) || die "Usage: cmake/setup/conda.sh, with no options, in an active conda environment"
prefix=${CONDA_PREFIX:-}
remedy="For an environment that has all it needs:
  conda env create -f $root/cmake/setup/conda.yml && conda activate shf"
[[ -n $prefix ]] || die "No conda environment is active. $remedy"
for file in bin/lmp bin/c++ bin/cmake bin/ninja bin/pip include/hwy; do
  [[ -e $prefix/$file ]] || die "$prefix has no $file. $remedy"
done
[[ $(compgen -G "$prefix/conda-meta/lammps-*_mpi_*.json") ]] ||
  die "The LAMMPS in $prefix is serial, or not conda-forge's. $remedy"

# conda-forge has no Random123.
CXX=$(PATH=/usr/local/bin:/usr/bin:/bin command -v c++ || echo "$prefix/bin/c++") \
  need librandom123-dev has_header Random123/philox.h
install_needed

folder=$build/conda
rm -rf "$folder" # it may be from another environment
mkdir -p "$folder"

# conda-forge leaves out LAMMPS's C++ headers, but the wheel of the same release has them.
fetch_headers() {
  local release
  release=$("$prefix/bin/python" -c 'from importlib.metadata import version; print(version("lammps"))')
  say "Taking the headers of LAMMPS $release from PyPI"
  quietly "$prefix/bin/pip" install --disable-pip-version-check --no-deps --no-compile \
    --only-binary :all: --target "$folder/wheel" "lammps==$release.*"
  # The wheel's binaries must not be taken for this LAMMPS's.
  mkdir "$folder/lammps"
  mv "$folder"/wheel/lammps/{include,pkgconfig} "$folder/lammps"
  ln -s "$prefix"/lib/liblammps.so* "$folder/lammps"
}

install_plugin() {
  local extra_options
  read -ra extra_options <<<"${SHF_CMAKE_OPTIONS:-}"
  quietly cmake -S "$root" -B "$folder/build" -G Ninja -DLAMMPS_ROOT="$folder/lammps" \
    -DCMAKE_CXX_COMPILER="$prefix/bin/c++" -DMPI_CXX_COMPILER="$prefix/bin/mpicxx" \
    -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
    "${extra_options[@]}"
  say "Building the plugin"
  cmake --build "$folder/build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
  quietly cmake --install "$folder/build"
}

write_activation_scripts() {
  mkdir -p "$prefix"/etc/conda/{activate,deactivate}.d
  cat >"$prefix/etc/conda/activate.d/lammps-shf.sh" <<'END'
export LAMMPS_PLUGIN_PATH="$CONDA_PREFIX/lib/lammps/plugins${LAMMPS_PLUGIN_PATH:+:$LAMMPS_PLUGIN_PATH}"
END
  cat >"$prefix/etc/conda/deactivate.d/lammps-shf.sh" <<'END'
LAMMPS_PLUGIN_PATH=$(printf %s "${LAMMPS_PLUGIN_PATH:-}" | tr : '\n' |
  grep -vxF "$CONDA_PREFIX/lib/lammps/plugins" | paste -sd : -)
[ -n "$LAMMPS_PLUGIN_PATH" ] || unset LAMMPS_PLUGIN_PATH
END
}

run_on_two_ranks() {
  say "Running examples/fluid/in.fluid on 2 ranks"
  cd "$folder"
  LAMMPS_PLUGIN_PATH=$prefix/lib/lammps/plugins OMPI_ALLOW_RUN_AS_ROOT=1 \
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe \
    mpirun -n 2 lmp -in "$root/examples/fluid/in.fluid" -var steps 1000
}

fetch_headers
install_plugin
write_activation_scripts
run_on_two_ranks
say "Activate the environment again, then:  mpirun -n 2 lmp -sf shf -in SCRIPT"
