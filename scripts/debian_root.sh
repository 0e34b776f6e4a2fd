#!/usr/bin/env bash
# Makes a bare Debian with these packages in a folder, unless it is there, and prints the folder. Needs root.
# Usage: debian_root.sh NAME SUITE [PACKAGE...]
set -euo pipefail
cd "$(dirname "$0")/.."
root="$(realpath -m "${CARGO_TARGET_DIR:-target}")/debian/$1"
suite=$2
shift 2

if [[ ! -e "$root/.ready" ]]; then
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  debootstrap --variant=minbase "$suite" "$root"
  if (($#)); then
    # It reaches the mirror as this machine does.
    apt-config dump | grep -E '^Acquire::(Check-|http::Proxy)' >"$root/etc/apt/apt.conf.d/as-outside" || true
    echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/fast"
    printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d"
    chroot "$root" apt-get update
    DEBIAN_FRONTEND=noninteractive chroot "$root" apt-get install -y --no-install-recommends "$@"
    chroot "$root" apt-get clean
  fi
  touch "$root/.ready"
fi >&2
echo "$root"
