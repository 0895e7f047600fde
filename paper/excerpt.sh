#!/usr/bin/env bash
# Prints functions of a C file, each with the comment above it.   excerpt.sh FILE FUNCTION...
set -euo pipefail

gap=
for name in "${@:2}"; do
    printf '%s' "$gap"
    gap=$'\n'
    awk -v name="$name" '
        !inside && $0 == "" { held = ""; next }
        { held = held $0 "\n" }
        $0 ~ "^[a-z].*[ *]" name "[(]" { inside = 1 }
        inside && $0 == "}" { printf "%s", held; found = 1; exit }
        END { exit !found }' "$1" || { echo "$1 has no function $name" >&2 && exit 1; }
done
