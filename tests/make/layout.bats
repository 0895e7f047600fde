#!/usr/bin/env bats
# The code depends one way.

# includes_only FOLDER ALLOWED...
includes_only() {
    local used
    used=$(grep -rhoE '^#include "[a-z_]+/' "$1" | sed 's/.*"//; s|/||' | sort -u)
    [[ $used && -z $(comm -23 <(echo "$used") <(printf '%s\n' "${@:2}" | sort)) ]]
}

@test "a folder of the library includes only from those before it" {
    allowed=(cpu) # the kernels
    for folder in core gpu io noise metrics tensor learn simulate tuning methods tuner stream; do
        allowed+=("$folder")
        includes_only "src/$folder" "${allowed[@]}"
    done
    [[ $(find src -mindepth 1 -maxdepth 1 -type d | wc -l) == $((${#allowed[@]} + 1)) ]] # with cli and mpi
}

@test "the kernels see only the core, and the command only the public header" {
    includes_only kernels core cpu gpu
    includes_only src/cli cli
    includes_only src/mpi cli
}
