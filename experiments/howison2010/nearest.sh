#!/usr/bin/env bash
# Prints the driver options for the image whose MSE is the RANKth nearest to the published one.
#     nearest.sh CLAIMS_CSV SEARCH_CSV RANK
set -euo pipefail
export LC_ALL=C

published=$(awk -F, '$1 == "howison2010.noisy-mse" { print $5 }' "$1")
options=$(awk -F, -v published="$published" \
    'NR > 1 { printf "%.6f --image %s --scaling %s\n", ($4 - published) ^ 2, $1, $2 }' "$2" |
    sort --numeric-sort --stable | sed -n "$3s/^[^ ]* //p")
if [[ -z $options ]]; then
    echo "fewer than $3 noisy 1 mm images are at hand or can be simulated" >&2
    exit 1
fi
echo "$options"
