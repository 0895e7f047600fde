#!/usr/bin/env bash
# Runs every suite and adds up their TAP. `make test` builds what they need and sets BUILD, TOOLS,
# PYTHON and MIRROR.
set -uo pipefail
shopt -s extglob

logs=$(mktemp -d) empty_cache=$(mktemp -d)
trap 'rm -rf "$logs" "$empty_cache"' EXIT

# No test may read or write the user's tuning. PoCL keeps its compiled kernels with the build.
export MRIDENOISE_CACHE=$empty_cache/tuning
POCL_CACHE_DIR=$(realpath "$BUILD")/pocl
export POCL_CACHE_DIR LSAN_OPTIONS=suppressions=$PWD/tests/gpu/leaks.txt:print_suppressions=0

# After `make test FETCH=1`, the makes that the tests start must still contact no archive.
unset FETCH DATA_CACHE MAKEFLAGS MAKELEVEL

# suite NAME COMMAND...
suite() {
    local began=$SECONDS log=$logs/$BASHPID.log status good bad skips
    "${@:2}" >"$log" 2>&1 </dev/null
    status=$?
    skips=$(grep -ciE '^ok .*# skip' "$log")
    good=$(($(grep -c '^ok ' "$log") - skips))
    bad=$(grep -c '^not ok ' "$log")
    # A crash, or a suite that ran nothing, is a failure too.
    if ((bad == 0 && (status != 0 || good == 0))); then bad=1; fi
    printf '  %-36s %4d ok, %d not ok, %d s\n' "$1" "$good" "$bad" $((SECONDS - began))
    grep -ioE '# skip.*' "$log" | sort | uniq -c | sed 's/# skip/skipped:/I'
    if ((bad > 0)); then grep -vE '^(ok |[.sF]?$)' "$log"; fi
    echo "$good $bad $skips" >>"$logs/counts"
}

# start NAME COMMAND...: most suites keep one core busy, so each waits for a core of its own.
started=0
start() {
    while (($(jobs -rp | wc -l) >= $(nproc))); do wait -n; done
    suite "$@" &
    ((started += 1))
}

# start_suites_of FOLDER LABEL: those that run the compiled code.
start_suites_of() {
    local source name
    local -x MRIDENOISE=$1/bin/mridenoise
    start "oracles$2" "$PYTHON" -m pytest -qq --tb=short -p no:cacheprovider tests/oracles
    for source in tests/unit/*_test.c; do
        name=$(basename "$source" .c)
        CMOCKA_MESSAGE_OUTPUT=TAP start "$name$2" "$1/tests/$name"
    done
    CMOCKA_MESSAGE_OUTPUT=TAP start "cuda_test$2" "$1/tests/cuda/cuda_test"
    start "command$2" bats --tap tests/command
}

# The tests start more threads than there are cores, so none may spin.
export OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1

# The short ones go last, so that no core idles at the end. Those of make run in the repository
# itself, and must not depend on what was fetched into its data/.
DATA_CACHE=$empty_cache start make bats --tap tests/make/!(scripts).bats
start_suites_of "$BUILD" "" # these fill PoCL's cache, which is slow to do under ASan
MIRROR=${SANITIZED_MIRROR-$MIRROR} SANITIZED=1 start_suites_of "$BUILD/sanitized" " (ASan, UBSan)"
start gpu bats --tap tests/gpu
LC_ALL=C.UTF-8 R_ENABLE_JIT=0 start figures Rscript --vanilla tests/figures/run.R
start fetch "$PYTHON" -m pytest -qq --tb=short -p no:cacheprovider tests/fetch
start scripts bats --tap tests/make/scripts.bats
wait

# A suite that was killed has left no counts.
passed=0 failed=$((started - $(wc -l <"$logs/counts"))) skipped=0
while read -r good bad skips; do
    ((passed += good, failed += bad, skipped += skips))
done <"$logs/counts"
echo "$passed passed, $failed failed$( ((skipped == 0)) || echo ", $skipped skipped")"
((failed == 0))
