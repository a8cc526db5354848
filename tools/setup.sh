# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2154
# How ./run makes a machine ready. It sets $root first.

# The active conda environment, if any, as cmake/Conda.cmake judges it.
conda=${CONDA_PREFIX:-}
[[ ${CONDA_DEFAULT_ENV:-} != base || -e $conda/include/gnuradio/block.h ]] || conda=''
build=$root/build-run
[[ -z $conda ]] || build=$root/build-conda-$(cksum <<<"$conda" | cut -d ' ' -f 1)
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

say() { echo "run: $*" >&2; }

fail() {
    say "$@"
    exit 1
}

# Shows a command's output only if it fails. Standard input is left for the user's command.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) && return
    echo "$output" >&2
    fail "failed: $*"
}

# The same for a build, of which it shows the steps.
with_progress() {
    "$@" 2>&1 </dev/null | tee "$build/log" | show_steps && return
    cat "$build/log" >&2
    fail "failed: $*"
}

# A step can take half a minute, so a terminal gets one line with a running clock.
show_steps() {
    local line at='' start=$SECONDS step='^\[ *([0-9]+/[0-9]+|[0-9]+%)\] (Building|Linking) '
    # Beyond 128, no line came in time. Bash 3 does not tell that from the end, so it waits a day.
    while IFS= read -r -t $((BASH_VERSINFO[0] > 3 ? 1 : 86400)) line || (($? > 128)); do
        if [[ $line =~ $step ]]; then
            at="[${BASH_REMATCH[1]}] "
            [[ -t 2 ]] || say "${at}compiling, $((SECONDS - start)) s"
        fi
        [[ ! -t 2 ]] || printf 'run: %scompiling, %d s\033[K\r' "$at" $((SECONDS - start)) >&2
    done
    [[ ! -t 2 ]] || printf '\033[K' >&2
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        fail "there is no sudo; as root, run: $*"
    fi
}

# As root only if the folder, or the nearest one above it that exists, needs that.
writing_to() {
    local folder=$1
    shift
    while [[ ! -e $folder ]]; do folder=$(dirname "$folder"); done
    if [[ -w $folder ]]; then "$@"; else as_root "$@"; fi
}

absolute() { "$python" -c 'import os, sys; print(os.path.realpath(sys.argv[1]))' "$1"; }

need_packages() {
    local purposes
    purposes=$(IFS='|' && echo "$*")
    if [[ -n $conda ]]; then need_from_conda "$purposes"; else need_from_apt "$purposes"; fi
}

# An environment is its owner's to change, so this only says what it lacks.
need_from_conda() {
    local package missing=''
    while read -r package; do
        compgen -G "$CONDA_PREFIX/conda-meta/$package-[0-9]*.json" >/dev/null || missing+=" $package"
    done < <(awk -v purposes="^($1)\$" '$1 == "#" && NF == 2 { wanted = $2 ~ purposes }
        wanted && $1 == "-" { print $2 }' "$root/environment.yml")
    [[ -z $missing ]] || fail "the conda environment $CONDA_PREFIX lacks$missing;" \
        "add them with: conda install -c conda-forge$missing"
}

need_from_apt() {
    local purposes=$1 wanted installed package missing=()
    wanted=$(sed -nE "s/^($purposes): //p" "$root/tools/packages.txt" | xargs)
    if [[ $purposes == *builds* && $HOSTTYPE == x86_64 ]]; then
        wanted+=" g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix" # for NEON and for Windows
    fi
    if [[ $purposes == *soak* && $HOSTTYPE == x86_64 ]]; then
        wanted+=" g++-arm-linux-gnueabihf" # for the test on 32-bit ARM
    fi
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        [[ -e $build/built ]] || say "there is no apt here; install your system's equivalents of: $wanted"
        return
    fi
    # shellcheck disable=SC2086
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package} ' $wanted 2>/dev/null || true)
    for package in $wanted; do
        [[ " $installed" == *" installed $package "* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]}"
    as_root true
    # One unreachable source fails the update; the install says whether that matters.
    as_root apt-get update -qq </dev/null >&2 || true
    quietly as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=600 install -y --no-install-recommends "${missing[@]}"
}

is_stale() {
    [[ $(cat "$build/built" 2>/dev/null) != "$root" ]] ||
        [[ -n $(find "$root"/{CMakeLists.txt,apps,cmake,include,lib,python/hilbert/bindings} \
            "$root"/{python/hilbert,tests}/CMakeLists.txt "$root/python/hilbert/__init__.py" \
            -newer "$build/built" -print -quit) ]] ||
        has_unlinked_module
}

has_unlinked_module() {
    local module
    for module in "$root"/python/hilbert/{*.py,*/__init__.py}; do
        [[ -e $build/python/gnuradio/hilbert/${module#"$root/python/hilbert/"} ]] || return 0
    done
    return 1
}

# Waits for the file that is standard output, and holds it until that is closed.
lock() { if command -v flock >/dev/null; then flock 1; else perl -e 'flock STDOUT, 2'; fi; }

need_build() {
    is_stale || return 0
    mkdir -p "$build"
    (
        lock >&9 # two ./run in one pipeline build once
        is_stale || exit 0
        say "building (about a minute the first time)"
        # A checkout that was moved or copied brings a cache that points to the old place.
        grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$build/CMakeCache.txt" ||
            find "$build" -mindepth 1 -maxdepth 1 ! -name lock -exec rm -rf {} +
        echo "$root" >"$build/building"
        # Ninja compiles the bindings beside the library; Make would wait for it.
        ! command -v ninja >/dev/null || export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
        quietly cmake -S "$root" -B "$build"
        with_progress cmake --build "$build" --parallel "$cores"
        mv "$build/building" "$build/built"
    ) 9>"$build/lock"
}

need_tools() {
    local tools=$build/tools
    cmp -s "$root/tools/requirements.txt" "$tools/requirements.txt" && return
    say "installing $(grep -v '^#' "$root/tools/requirements.txt" | xargs) into $tools"
    quietly "$python" -m venv --system-site-packages "$tools"
    quietly "$tools/bin/python" -m pip install -r "$root/tools/requirements.txt"
    cp "$root/tools/requirements.txt" "$tools/"
}

cached() { sed -n "s/^$1:INTERNAL=//p" "$build/CMakeCache.txt"; }

# Python looks in GNU Radio's own folder before any other.
warn_if_shadowed() {
    local packages
    packages=$(cached HILBERT_GNURADIO_PACKAGES)
    [[ ! -e $packages/gnuradio/hilbert/__init__.py ]] ||
        say "the gr-hilbert in $packages hides this checkout's; uninstall it to try changes"
}

# The folders for Python and for libraries depend on the prefix.
build_for() {
    quietly cmake -S "$root" -B "$build" "-DCMAKE_INSTALL_PREFIX=$1"
    quietly cmake --build "$build" --parallel "$cores"
}

install_to() {
    build_for "$1"
    quietly writing_to "$1" cmake --install "$build"
    echo "$1" >"$build/prefix"
    say "installed under $1"
    if [[ $1 != /usr && $1 != /usr/local && ! $1 -ef $conda ]]; then
        say "for Python and Companion to find it there, set"
        echo "  export PYTHONPATH=\"$(sed -n 's|/gnuradio/hilbert/__init__.py$||p' "$build/install_manifest.txt")\"" >&2
        echo "  export GRC_BLOCKS_PATH=\"$1/share/gnuradio/grc/blocks\"" >&2
    fi
}

uninstall() {
    [[ -e $build/prefix ]] || fail "nothing was installed from this checkout"
    local prefix
    prefix=$(cat "$build/prefix")
    quietly writing_to "$prefix" cmake --build "$build" --target uninstall
    rm "$build/prefix"
    say "removed from $prefix"
}

make_deb() {
    build_for /usr
    # CPack installs into a folder of its own, and would overwrite the record of a real install.
    local manifest=$build/install_manifest.txt
    [[ ! -e $manifest ]] || mv "$manifest" "$manifest.kept"
    quietly cpack --config "$build/CPackConfig.cmake" -B "$build/deb"
    [[ ! -e $manifest.kept ]] || mv "$manifest.kept" "$manifest"
    mkdir -p "$root/dist"
    mv "$build"/deb/*.deb "$root/dist/"
    say "made" "$root"/dist/*.deb
}
