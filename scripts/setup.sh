#!/usr/bin/env bash
# Installs what is missing on Debian or Ubuntu. Usage: setup.sh build|test|lint|bundles|rust-source|test-bundles
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(build-essential cmake pkg-config libclang-dev libgdal-dev libproj-dev ca-certificates curl python3)
case "${1:-build}" in
  test) packages+=(gdal-bin qgis python3-qgis qgis-providers python3-pytest fonts-dejavu-core) ;;
  lint) packages+=(python3-venv) ;;
  # The last two only for their licences.
  bundles) packages+=(g++-mingw-w64-x86-64-posix patchelf python3-pefile python3-pip libtinyxml2-dev nlohmann-json3-dev) ;;
  rust-source) packages+=(rustc-web cargo-web rust-web-src) ;;
  test-bundles) packages+=(g++-mingw-w64-x86-64-posix wine wine64 debootstrap gdal-bin python3-pytest) ;;
esac

if command -v apt-get >/dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] || missing+=("$package")
  done
  if ((${#missing[@]})); then
    as_root=()
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
  fi
else
  echo "Not Debian or Ubuntu: GDAL, PROJ, libclang and CMake must be installed already (see docs/install.md)." >&2
fi

# The distributions' own Rust is too old.
export PATH="$HOME/.cargo/bin:$PATH"
needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2 || true)
if [[ "$(printf '%s\n' "$needed" "${found:-0}" | sort -V | head -n 1)" != "$needed" ]]; then
  if command -v rustup >/dev/null; then
    rustup update stable
  else
    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path
  fi
fi

if [[ "${1:-}" == lint ]]; then
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
  if [[ ! -x .venv/bin/mypy ]]; then
    python3 -m venv .venv
    .venv/bin/pip install --quiet mypy==2.5.0 ruff==0.17.8
  fi
  # Only its type stubs are used, so Qt itself is not needed.
  compgen -G '.venv/lib/*/site-packages/PyQt6' >/dev/null || .venv/bin/pip install --quiet --no-deps PyQt6==6.12.1
fi
