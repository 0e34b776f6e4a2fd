#!/usr/bin/env bash
# Makes a Debian package of a built meshplan. Usage: package_deb.sh BINARY FOLDER
set -euo pipefail
umask 022
source=$(cd "$(dirname "$0")/.." && pwd)
version=$("$1" --version | cut -d ' ' -f 2)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root

"$source/scripts/install.sh" "$1" "$root/usr"
strip "$root/usr/bin/meshplan"
gzip -9n "$root"/usr/share/man/man1/*.1
mkdir -p "$root/DEBIAN" "$root/usr/share/doc/meshplan" "$work/debian" "$2"
cp -r "$source/README.md" "$source/docs" "$root/usr/share/doc/meshplan/"
cat "$source/LICENSE" "$source/LICENSE-MIT" "$source/data/regions/LICENSE" >"$root/usr/share/doc/meshplan/copyright"

# dpkg-shlibdeps reads the dependencies off the binary, but insists on a control file.
touch "$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps -O root/usr/bin/meshplan 2>/dev/null | sed 's/^shlibs:Depends=//')
cat >"$root/DEBIAN/control" <<CONTROL
Package: meshplan
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The meshplan developers}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: $depends
Suggests: qgis
Section: science
Priority: optional
Description: planner for municipal Wi-Fi mesh networks
 Reads a city's poles, gateways and demand from GIS files, places the routers,
 and writes styled layers for QGIS and work orders for field crews.
CONTROL
dpkg-deb --root-owner-group --build "$root" "$2"
