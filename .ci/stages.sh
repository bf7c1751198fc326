# Shared by .ci/run and .ci/full. They go on after a failure, so that one run reports every fault.
# shellcheck shell=bash
# shellcheck source=cmake/setup/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup/common.sh"
cd "$root" || exit

export SHF_CMAKE_OPTIONS=-DSHF_WERROR=ON
failed=()

stage() {
  local start=$SECONDS result=passed
  say "CI: $*"
  "$@" || { result=FAILED && failed+=("'$*'"); }
  say "CI: $* $result after $((SECONDS - start)) s"
}

finish() {
  ((${#failed[@]} == 0)) || die "These stages failed: ${failed[*]}"
  say "CI passed after $SECONDS s"
}
