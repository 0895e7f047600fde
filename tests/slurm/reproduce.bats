#!/usr/bin/env bats
# The smoke run through the Slurm of one-node.sh, beside the same run without it.

bats_require_minimum_version 1.5.0

setup_file() {
    unset MAKEFLAGS MFLAGS MAKELEVEL MIRROR
    export OUT=$BATS_FILE_TMPDIR/build
    mkdir -p "$OUT"
    cp -a "$BUILD/objects" "$OUT"
    find "$OUT" -name '*.d' -exec sed -i "s|^$BUILD/|$OUT/|" {} +
}

smoke() {
    make BUILD="$OUT" TOOLS="$TOOLS" PROFILE=smoke SBATCH_FLAGS=--cpus-per-task=1 "$@"
}

cancel_one_task() {
    local task
    until task=$(squeue --noheader --array --states PENDING --format %i | tail -n 1) && [[ $task ]]; do
        sleep 0.2
    done
    scancel "$task"
}

@test "the results are those of a local run, though a job is cancelled on the way" {
    smoke -j2 reproduce >/dev/null
    mv "$OUT/results" "$OUT/local"
    rm "$OUT/report.pdf"
    cancel_one_task 3>&- &
    run -0 smoke RUNNER=slurm reproduce
    [[ $(grep -c AGAIN <<<"$output") == 1 && -s $OUT/report.pdf ]]
    run Rscript --vanilla tests/slurm/same-results.R "$OUT/local" "$OUT/results"
    echo "# $output" >&3
    ((status == 0))
}

@test "a second run submits nothing" {
    run -0 smoke RUNNER=slurm reproduce
    [[ $output != *SBATCH* ]]
}

@test "a unit that keeps failing ends the run, with its log" {
    unit=$OUT/results/smoke/peers/machine.csv
    rm "$unit"
    printf '#!/bin/sh\necho out of order >&2\nexit 1\n' >"$OUT/experiments/peers/machine"
    run -2 smoke RUNNER=slurm TRIES=2 "$unit"
    [[ $output == *"machine.csv failed 2 times"*"out of order"* && ! -e $unit ]]
}

@test "a job that Slurm refuses ends the run" {
    run -2 smoke RUNNER=slurm SBATCH_FLAGS=--partition=missing "$OUT/results/smoke/peers/machine.csv"
    [[ $output == *"nvalid partition"* && $output != *AGAIN* ]]
}
