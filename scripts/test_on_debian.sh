#!/usr/bin/env bash
# Runs the plugin's tests on each Debian's own QGIS, with the Linux bundle and no other meshplan. Needs root.
# Usage: test_on_debian.sh BUNDLE SUITE...
set -euo pipefail
bundle=$(realpath "$1")
shift
cd "$(dirname "$0")/.."

for suite in "$@"; do
  root=$(scripts/debian_root.sh "$suite" "$suite" qgis python3-qgis qgis-providers python3-pytest fonts-dejavu-core make)
  rm -rf "$root/project"
  mkdir "$root/project"
  cp -r --parents Makefile pyproject.toml data examples qgis-plugin scripts tests/qgis "$root/project"
  cp "$bundle" "$root/project/bundle.zip"
  echo "$suite: QGIS $(chroot "$root" dpkg-query -W -f '${Version}' qgis)"
  # The mount ends with the namespace.
  unshare --mount --mount-proc="$root/proc" chroot "$root" env -i -C /project PATH=/usr/bin HOME=/root LANG=C.UTF-8 \
    MESHPLAN_BUNDLE=/project/bundle.zip PYTEST_ADDOPTS="${PYTEST_ADDOPTS:-}" python3 -m pytest -q tests/qgis
done
