#!/bin/sh
# Installs, with apt, what missing-packages.sh finds lacking for the given goals.
set -eu

missing=$(sh "$(dirname "$0")/missing-packages.sh" "$@" | tr '\n' ' ')
[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
if ! command -v apt-get >/dev/null || ! command -v "${as_root:-env}" >/dev/null; then
  echo "Install these Debian packages, or their equivalents, and try again: $missing" >&2
  exit 1
fi

echo "Installing $missing"
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
