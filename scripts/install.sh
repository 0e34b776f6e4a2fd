#!/usr/bin/env bash
# Copies a built meshplan, its man pages and completions under a prefix. Usage: install.sh BINARY PREFIX
set -euo pipefail
binary=$1 prefix=$2
pages=$(mktemp -d)
trap 'rm -rf "$pages"' EXIT
"$binary" manual "$pages"

put() { mkdir -p "$(dirname "$prefix/$3")" && install -m "$1" "$2" "$prefix/$3"; }
put 755 "$binary" bin/meshplan
for page in "$pages"/*.1; do put 644 "$page" "share/man/man1/$(basename "$page")"; done
put 644 "$pages/meshplan.bash" share/bash-completion/completions/meshplan
put 644 "$pages/_meshplan" share/zsh/vendor-completions/_meshplan
put 644 "$pages/meshplan.fish" share/fish/vendor_completions.d/meshplan.fish
