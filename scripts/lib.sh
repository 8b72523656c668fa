# Shared by the project's scripts, which source it. Installing and building leave stdin and stdout
# alone.
# shellcheck shell=bash disable=SC2034  # the variables are for those scripts
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
build=$(realpath -m "${FMSOLVE_BUILD:-$root/build}")
jobs=${FMSOLVE_JOBS:-$(env -u OMP_NUM_THREADS nproc)}
[[ ! ${FMSOLVE_DATA-} ]] || FMSOLVE_DATA=$(realpath -m "$FMSOLVE_DATA") # tests run elsewhere

build_packages=(gcc libc6-dev make cmake libsuitesparse-dev libopenblas-dev libmetis-dev
    libyaml-dev zlib1g-dev)
mpi_packages=(libopenmpi-dev openmpi-bin)
test_packages=("${build_packages[@]}" "${mpi_packages[@]}" libcmocka-dev python3-numpy
    python3-scipy python3-meshio)
clang_packages=(clang libomp-dev libclang-rt-dev llvm)

say() {
    printf '%s\n' "$*" >&2
}

die() {
    say "$*"
    exit 1
}

# Prints the comment at the top of the running script.
usage() {
    sed -En '2,/^$/s/^# ?//p' "$0" >&2
}

# The system's Python, which sees the system's modules, goes before any other on the PATH.
system_python() {
    "$(PATH=/usr/bin:$PATH command -v python3)" -B "$@"
}

has() {
    command -v "$1" >/dev/null
}

has_apt() {
    has dpkg-query && has apt-get
}

# install_packages PACKAGE...: installs those that are missing. Where it cannot, it lists them and
# goes on, since they may be there by other means.
install_packages() {
    if ! has_apt; then
        say "This needs what Debian calls: $*"
        return
    fi
    local present package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    present=$(dpkg-query -Wf ' ${Package}=${db:Status-Status} ' "$@" 2>/dev/null) || true
    for package; do
        [[ $present == *" $package=installed "* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    if [[ ${FMSOLVE_NO_INSTALL-} ]] || { (($(id -u) != 0)) && ! has sudo; }; then
        say "These packages are missing. As root: apt-get install ${missing[*]}"
        return
    fi
    say "Installing the missing Debian packages: ${missing[*]}"
    (($(id -u) == 0)) || apt=(sudo "${apt[@]}")
    local install=(install -y --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}")
    {
        # The first try is skipped if apt has no package lists, and fails if they are old.
        if ! apt-get --simulate "${install[@]}" &>/dev/null || ! "${apt[@]}" "${install[@]}"; then
            "${apt[@]}" update || true # one dead source need not matter
            "${apt[@]}" "${install[@]}" || die "Could not install: ${missing[*]}"
        fi
    } </dev/null >&2
}

# configure FOLDER [CMAKE_OPTION...]: a later -S names another source folder than the root.
configure() {
    local folder=$1 generator=() output
    shift
    if [[ ! -e $folder/CMakeCache.txt && ! ${CMAKE_GENERATOR-} ]] && has ninja; then
        generator=(-G Ninja)
    fi
    output=$(cmake -S "$root" -B "$folder" "${generator[@]}" "$@" 2>&1 </dev/null) ||
        die "$output"$'\n'"Could not configure $folder"
    touch "$folder/configured"
}

# compile FOLDER [TARGET...]: silent if there is nothing to do. Shows the log only after a failure.
compile() {
    local folder=$1 log=$1/build.log
    shift
    cmake --build "$folder" --parallel "$jobs" ${1+--target} "$@" 2>&1 </dev/null | tee "$log" |
        { ! grep -q 'Building C' || say "Building in $folder"; cat >/dev/null; } ||
        die "$(grep -Ev '^\[.*\] (Building|Built|Linking)' "$log" | cut -c -400)
Could not build $folder; all the output is in $log"
}

# build_program TARGET...: brings $build up to date, with the options that it already has.
build_program() (
    mkdir -p "$build"
    exec 9>"$build/lock" # runs that start together share one build
    ! has flock || flock 9
    # A package installed since the last time, such as MPI, may be of use.
    [[ $build/configured -nt /var/lib/dpkg/status && -e $build/CMakeCache.txt ]] ||
        configure "$build"
    compile "$build" "$@"
)

# run_tests FOLDER [CTEST_OPTION...]
run_tests() (
    cd "$1"
    shift
    ctest --parallel "$jobs" --output-on-failure --no-tests=error "$@"
)
