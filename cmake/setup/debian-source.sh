#!/usr/bin/env bash
# Unpacks the source of LAMMPS that a release of Debian has into FOLDER, unless that exists.
# Usage: debian-source.sh SUITE FOLDER      such as: trixie lammps
set -euo pipefail

suite=$1 folder=$(realpath -m "$2")
[[ ! -d $folder ]] || exit 0

# shellcheck disable=SC2016 # apt expands this, not the shell
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
if [[ -z $mirror ]]; then
  echo "This system has no Debian mirror (try 'apt-get update')." \
    "To use a LAMMPS of your own, see doc/building.md." >&2
  exit 1
fi

# A private list of sources leaves the system's state alone, and needs no root.
private_apt() {
  apt-get -qq -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts="$PWD/none" \
    -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD/cache" \
    -o APT::Sandbox::User="$(id -un)" "$@"
}

echo "==> Downloading the LAMMPS source of Debian $suite"
work=$folder.download
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{none,lists/partial,cache/archives/partial,unpacked}
cd "$work"
echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" \
  >sources.list
private_apt update
private_apt source --download-only --tar-only lammps
tar -xf lammps_*.orig.tar.* -C unpacked
# Only some of the archives have a folder around the tree.
if [[ -d unpacked/src ]]; then mv unpacked "$folder"; else mv unpacked/* "$folder"; fi
