#!/usr/bin/env bash
# Installs the Debian packages that the given lists name and the machine lacks: directly as root,
# through sudo after asking, and otherwise it prints the line to run.
set -euo pipefail

mapfile -t wanted < <(sed -E 's/[[:space:]]*#.*//; /^$/d' "$@")

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Install the equivalents of: ${wanted[*]}" >&2
    exit 0
fi

missing=()
for package in "${wanted[@]}"; do
    status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
    grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

install=(apt-get install --yes --no-install-recommends "${missing[@]}")
as_root=()
if [[ $(id -u) != 0 ]]; then
    answer=no
    if command -v sudo >/dev/null && [[ -t 2 ]]; then
        read -r -p "Install ${missing[*]} with sudo? [y/N] " answer </dev/tty || true
    fi
    if [[ $answer != [yY]* ]]; then
        echo "Packages are missing. Run this line, then make again:" >&2
        echo "    sudo apt-get update && sudo ${install[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi

echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand." >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive "${install[@]}" -qq >/dev/null
