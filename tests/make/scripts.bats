#!/usr/bin/env bats
# The installer, against stand-ins for the package tools, and the catalogue of data.

bats_require_minimum_version 1.5.0

setup() {
    ROOT=$PWD
    cd "$BATS_TEST_TMPDIR" || return
    mkdir bin
    PATH=$PWD/bin:$PATH
    # shellcheck disable=SC2016 # the stand-ins expand these
    fake dpkg-query '[[ $3 == present ]] && echo installed' && fake apt-get 'echo "$*" >>calls'
    fake sudo 'echo sudo >>calls'
    printf 'present\nabsent  # why\n' >list.txt
}

fake() {
    printf '#!/usr/bin/env bash\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

@test "root installs just what is missing" {
    fake id 'echo 0'
    "$ROOT/make/install-packages.sh" list.txt
    [[ $(tail -n 1 calls) == "install --yes --no-install-recommends absent -qq" ]]
    rm calls
    "$ROOT/make/install-packages.sh" <(echo present)
    [[ ! -e calls ]]
}

@test "without root or a terminal it prints the line to run" {
    fake id 'echo 1000'
    run -1 "$ROOT/make/install-packages.sh" list.txt
    [[ $output == *"sudo apt-get install --yes --no-install-recommends absent" && ! -e calls ]]
}

@test "on a terminal it uses sudo only after a yes" {
    fake id 'echo 1000'
    run -1 script -qec "'$ROOT/make/install-packages.sh' list.txt" /dev/null <<<n
    [[ ! -e calls ]]
    run -0 script -qec "'$ROOT/make/install-packages.sh' list.txt" /dev/null <<<y
    grep -q sudo calls
}

@test "data comes from the cache, then the mirror, then the stand-in" {
    run -0 "$ROOT/data-fetch/locate.sh" "" 1mm
    [[ $output == t1_colin27_1mm_pn0_rf0$'\t'stand-in$'\t'* ]]
    mkdir -p data/brainweb mirror/brainweb-derived
    touch data/brainweb/t1_icbm_normal_1mm_pn0_rf0.mnc \
        mirror/brainweb-derived/{t1,pd}_icbm_normal_1mm_pn0_rf0.mnc.gz
    run -0 "$ROOT/data-fetch/locate.sh" mirror 1mm
    [[ ${#lines[@]} == 2 && ${lines[0]} == t1_*original*data/* && ${lines[1]} == pd_*simulated* ]]
}
