#!/bin/sh
# Runs Lake with the given arguments, from the Lean release in lean-toolchain. If there is none, it
# installs conda-forge's, or else Debian's elan. Only Lake itself writes to standard output.
set -eu
cd "$(dirname "$0")/.."

release=$(sed 's/.*:v//' lean-toolchain)
# It takes 4 GB, so all checkouts and all installs from source share it.
cached=${XDG_CACHE_HOME:-${HOME:-$PWD/build}/.cache}/datalog-verify/lean-$release

has() { command -v "$1" >/dev/null 2>&1; }

lake_works() {
  has lake && lake --version | grep -qF "(Lean version $release)"
}

install_from_conda_forge() {
  for installer in micromamba mamba conda; do
    has $installer || continue
    echo "Installing Lean $release with $installer in $cached"
    rm -rf "$cached"
    $installer create --yes --quiet --prefix "$cached" --override-channels --channel conda-forge \
      "lean4==$release" && touch "$cached/complete" && return
  done
  return 1
}

find_lean() {
  lake_works && return
  if [ -f "$cached/complete" ] || install_from_conda_forge; then
    PATH=$cached/bin:$PATH
  elif has apt-get; then
    sh build-aux/install-packages.sh elan
  fi
  lake_works
}

if ! find_lean >&2; then
  echo "datalog-verify builds its checker with Lean $release, and could not get it." >&2
  echo "Put micromamba, mamba or conda on the PATH, or install elan" >&2
  echo "(https://github.com/leanprover/elan), and try again." >&2
  exit 1
fi
exec lake "$@"
