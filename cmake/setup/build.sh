#!/usr/bin/env bash
# Sets up what is missing, builds the plugin and writes build/env.sh. It is the first half of
# examples/run and unittest/run.
# Usage: build.sh [--from-source] [--sanitize] [--tests] [--configure-only]
#
#   build/hosts/     LAMMPS itself: the wheel's virtual environment, and the source build
#   build/python/    the virtual environment of shf-compare, pytest and the linters
#   build/wheel/     the CMake build for each host; also source/, wheel-sanitize/ and so on
#   build/latest     a link to the one that this script last worked on
#   build/current    a link to the last one that lmp can load, which build/env.sh follows
set -euo pipefail
# shellcheck source=cmake/setup/common.sh
. "$(dirname "$0")/common.sh"

host=wheel sanitize=false tests=false compile=true
for argument in "$@"; do
  case $argument in
    --from-source) host=source ;;
    --sanitize) sanitize=true ;;
    --tests) tests=true ;;
    --configure-only) compile=false ;;
    *) die "Unknown option '$argument'" ;;
  esac
done

install_system_packages() {
  need g++ command -v "${CXX:-c++}"
  need cmake command -v cmake
  need ninja-build command -v ninja
  need python3-venv python3 -c 'import ensurepip'
  need libhwy-dev has_header hwy/highway.h
  need librandom123-dev has_header Random123/philox.h
  if $tests; then
    need libgtest-dev has_header gtest/gtest.h
    need libgmock-dev has_header gmock/gmock.h
    need libbenchmark-dev has_header benchmark/benchmark.h
  fi
  install_needed
}

# These two set lammps_root, the commands behind `lmp` and `mpirun`, LAMMPS's Python package, and the
# folder of the libraries that it needs.
use_wheel_host() {
  local environment=$build/hosts/wheel
  [[ ! -f $wheel_failed ]] && "$root/cmake/setup/wheel-host.sh" "$environment" || return
  lammps_root=$(site_packages "$environment")/lammps
  lmp="LD_LIBRARY_PATH=${environment@Q}/lib\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}"
  lmp+=" exec ${lammps_root@Q}/lmp"
  mpirun="exec ${environment@Q}/bin/mpirun"
  python_package=$lammps_root libraries=$environment/lib
}

use_source_host() {
  need libopenmpi-dev command -v mpicxx
  need openmpi-bin command -v mpirun
  need xz-utils command -v xz
  install_needed
  lammps_root=$(realpath -m "${SHF_HOST_CACHE:-$build/hosts}/source")
  "$root/cmake/setup/source-host.sh" "$lammps_root"
  lmp="exec ${lammps_root@Q}/bin/lmp"
  # Open MPI is made to act as MPICH does: any user, any number of ranks, and no pinning.
  mpirun="OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"
  mpirun+=" OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none"
  mpirun+=" exec $(printf %q "$(command -v mpirun)")"
  python_package=$lammps_root/source/python/lammps libraries=$lammps_root/lib
}

install_python_tools() {
  local packages=(numpy matplotlib tqdm)
  if $tests; then packages+=(pytest pytest-xdist); fi
  if pip_install "$build/python" "${packages[@]}"; then
    echo "$root/src/python" >"$(site_packages "$build/python")/lammps_shf.pth"
  else
    say "Going on without ${packages[*]}: the plugin will work, but not the Python tools."
  fi
}

configure() {
  local options=("-DLAMMPS_ROOT=$lammps_root") extra_options
  if $tests; then options+=(-DSHF_BUILD_TESTS=ON); fi
  if $sanitize; then
    options+=(-DSHF_SANITIZE=ON -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O1)
  elif $tests; then
    options+=(-DSHF_BUILD_BENCHMARKS=ON)
  fi
  if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  read -ra extra_options <<<"${SHF_CMAKE_OPTIONS:-}"
  quietly cmake -S "$root" -B "$folder" -G Ninja "${options[@]}" "${extra_options[@]}"
}

# Replaces the file in one step, since a job may be running it.
write_command() {
  printf '#!/bin/sh\n%s "$@"\n' "$2" >"$folder/bin/.$1"
  chmod +x "$folder/bin/.$1"
  mv "$folder/bin/.$1" "$folder/bin/$1"
}

write_python_commands() {
  local modules=$folder/python python
  mkdir -p "$modules"
  ln -sfn "$python_package" "$modules/lammps"
  python="LD_LIBRARY_PATH=${libraries@Q}\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}"
  python+=" PYTHONPATH=${modules@Q}\${PYTHONPATH:+:\$PYTHONPATH} exec ${build@Q}/python/bin/python3"
  write_command python3 "$python"
  write_command python "$python"
}

write_environment() {
  write_python_commands
  write_command lmp "$lmp"
  write_command mpirun "$mpirun"
  write_command mpiexec "$mpirun"
  ln -sfn "${folder##*/}" "$build/current"
  cat >"$build/env.sh" <<END
# Source this file to get lmp, mpirun, python3 and shf-compare, with the plugin loaded automatically.
export PATH=${build@Q}/current/bin:${build@Q}/python/bin:"\$PATH"
case ":\${LAMMPS_PLUGIN_PATH:-}:" in
  *:${build@Q}/current/plugins:*) ;;
  *) export LAMMPS_PLUGIN_PATH=${build@Q}/current/plugins"\${LAMMPS_PLUGIN_PATH:+:\$LAMMPS_PLUGIN_PATH}" ;;
esac
END
}

install_system_packages
wheel_failed=$build/hosts/wheel-failed
if [[ $host == source ]]; then
  use_source_host
elif ! use_wheel_host; then
  say "LAMMPS's wheel cannot be installed or run here, so we use a LAMMPS built from source."
  host=source
  use_source_host
  # Noted only now, so that a passing lack of network does not rule the wheel out.
  mkdir -p "$build/hosts" && touch "$wheel_failed"
  say "To try the wheel again, delete ${wheel_failed#"$root"/}."
fi
install_python_tools

folder=$build/$host
if $sanitize; then folder+=-sanitize; fi
configure
if $compile; then
  say "Building in ${folder#"$root"/}"
  target=shfplugin
  if $tests; then target=all; fi
  cmake --build "$folder" --target "$target" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
fi
ln -sfn "${folder##*/}" "$build/latest"
# An ordinary lmp cannot load a sanitized plugin.
if $compile && ! $sanitize; then write_environment; fi
