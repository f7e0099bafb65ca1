#!/bin/sh
# Installs, with apt, what this machine lacks for the given goals.
# It looks for the tools themselves, so those from another source count too.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }
has_archive() { has cc && [ -f "$(cc -print-file-name="$1")" ]; }

lacking() {
  case $1 in
  elan) has elan && has cc || echo elan ca-certificates gcc libc6-dev ;;
  python) "${PYTHON:-python3}" -c 'import ensurepip, venv' 2>/dev/null || echo python3-venv ;;
  tests)
    has chromium || echo chromium
    has gringo || echo gringo
    has swipl || echo swi-prolog-nox
    ;;
  wheel)
    [ "$(uname)" = Linux ] || return 0
    has_archive libc.a || echo gcc libc6-dev
    has_archive libgmp.a || echo libgmp-dev
    has_archive libuv_a.a || has_archive libuv.a || echo libuv1-dev
    ;;
  esac
}

missing=$(for goal in "$@"; do lacking "$goal"; done | tr '\n' ' ')
[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
if ! has apt-get || ! has "${as_root:-env}"; then
  echo "Install these Debian packages, or their equivalents, and try again: $missing" >&2
  exit 1
fi

echo "Installing $missing"
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
