# shellcheck shell=bash
# What the scripts share: finding or installing MPI and Python packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
profile=${PCACD_PROFILE:-release}
# Builds with and without MPI have folders of their own for the program, and share all the rest.
export CARGO_BUILD_BUILD_DIR=${CARGO_BUILD_BUILD_DIR:-$target}

say() { printf '%s\n' "$*" >&2; }
die() { say "error: $*"; exit 1; }
stage() { say "== $* (at $((SECONDS / 60)) min $((SECONDS % 60)) s)"; }
has() { command -v "$1" >/dev/null 2>&1; }

# install_packages WHAT DEBIAN_PACKAGE...
install_packages() {
    local what=$1 sudo=()
    shift
    has apt-get || die "$what is missing, and there is no apt here. Install it with your package manager (Debian's names: $*), then run this again."
    if [ "$(id -u)" != 0 ]; then
        has sudo || die "$what is missing. As root, run: apt-get install $*"
        sudo=(sudo)
    fi
    say "Installing $what: apt-get install $*"
    "${sudo[@]}" apt-get update -qq >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

need_rust() {
    has cargo || die "Rust is missing. Install it with rustup, then run this again."
}

# The MPI bindings are generated with libclang.
need_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] || [ "$(uname)" = Darwin ] ||
        compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null ||
        compgen -G '/usr/lib*/libclang.so*' >/dev/null ||
        install_packages libclang libclang-dev
}

# Prints openmpi or mpich for the mpirun on PATH, or nothing.
mpi_on_path() {
    has mpicc && has mpirun || return 0
    case $(mpirun --version 2>&1) in
        *"Open MPI"* | *OpenRTE*) echo openmpi ;;
        *) echo mpich ;;
    esac
}

# use_mpirun LAUNCHER: sets mpirun to a command that also works as root and with more ranks than cores.
use_mpirun() {
    mpirun=("$1")
    case $("$1" --version 2>&1) in
        *"Open MPI"* | *OpenRTE*)
            mpirun+=(--oversubscribe)
            [ "$(id -u)" != 0 ] || mpirun+=(--allow-run-as-root)
            ;;
    esac
}

# use_mpi [openmpi|mpich]: installs it if missing. Sets MPICC, mpi_target, with_mpi (Cargo's
# options), and mpirun.
use_mpi() {
    local flavour=${1:-$(mpi_on_path)} suffix="" sum
    flavour=${flavour:-openmpi}
    if [ "$(mpi_on_path)" != "$flavour" ]; then
        suffix=.$flavour
        if ! has "mpicc$suffix" || ! has "mpirun$suffix"; then
            case $flavour in
                openmpi) install_packages OpenMPI libopenmpi-dev openmpi-bin ;;
                mpich) install_packages MPICH libmpich-dev mpich ;;
                *) die "unknown MPI '$flavour'; name openmpi or mpich" ;;
            esac
        fi
    fi
    # Debian's mpicc comes with the launcher, before the headers do.
    if ! echo '#include <mpi.h>' | "mpicc$suffix" -E -x c - >/dev/null 2>&1; then
        install_packages "the headers of $flavour" "lib$flavour-dev"
    fi
    need_libclang
    export MPICC=mpicc$suffix
    use_mpirun "mpirun$suffix"
    # Cargo does not notice a change of MPI. It does keep builds apart by their profile, so each
    # installation gives the bindings a setting of its own, which changes nothing else.
    sum=$("$MPICC" -show | cksum | cut -d ' ' -f 1)
    mpi_target=$target/$flavour-$sum
    with_mpi=(--features mpi --target-dir "$mpi_target")
    with_mpi+=(--config "profile.$profile.package.mpi-sys.codegen-units=$((sum / 2 + 1))")
}

# Both set pcacd to the program's path. Call use_mpi before build_with_mpi.
build() { build_into "$target"; }
build_with_mpi() { build_into "$mpi_target" "${with_mpi[@]}"; }
build_into() {
    need_rust
    local targets=(--bins)
    # With the examples Cargo picks the features that the tests have, and so reuses their build.
    [ -z "${PCACD_PROFILE:-}" ] || targets+=(--examples)
    cargo build --profile "$profile" --locked --manifest-path "$root/Cargo.toml" "${targets[@]}" "${@:2}"
    # shellcheck disable=SC2034  # The calling script reads it.
    pcacd=$1/${profile/#dev/debug}/pcacd
}

# build_wheel TARGET_FOLDER [CARGO'S OPTIONS]: sets wheel to the Python package's. It needs use_python's maturin.
build_wheel() {
    local options=(--quiet --profile "$profile" --out "$1/wheel" "${@:2}")
    [ -z "${PCACD_PROFILE:-}" ] || options+=(--features as-tested)
    rm -rf "$1/wheel"
    # Repairing it for other machines would put a second copy of MPI inside.
    (cd "$root" && maturin build --auditwheel skip "${options[@]}")
    wheel=$(echo "$1"/wheel/*.whl)
}

# Puts the Python package into use_python's environment.
install_package() {
    need_rust
    build_wheel "$target"
    python -m pip install --quiet --disable-pip-version-check --no-deps --force-reinstall "$wheel" >&2
}

# use_tool NAME VERSION: puts a Cargo tool on PATH. Unoptimised, it builds several times sooner.
use_tool() {
    PATH=$PATH:$target/tools/bin
    has "$1" || CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_DEBUG=0 \
        env -u CARGO_BUILD_BUILD_DIR -u CARGO_TARGET_DIR cargo install --quiet --locked "$1@$2" --root "$target/tools"
}

# use_node_tool NAME PACKAGE VERSION: puts a tool from npm first on PATH.
use_node_tool() {
    local home=$target/tools/$1-$3
    { has node && has npm; } || install_packages Node.js nodejs npm
    [ -x "$home/node_modules/.bin/$1" ] ||
        npm install --prefix "$home" --ignore-scripts --no-audit --no-fund --loglevel error "$2@$3" >&2
    PATH=$home/node_modules/.bin:$PATH
}

# use_python NAME: puts an environment with scripts/requirements/NAME.txt first on PATH.
use_python() {
    local wanted=$root/scripts/requirements/$1.txt home=$target/python/$1
    if ! cmp -s "$wanted" "$home/installed.txt" || ! "$home/bin/python" -c '' 2>/dev/null; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages Python python3 python3-venv
        say "Installing into $home: $(grep -v '^#' "$wanted" | tr '\n' ' ')"
        python3 -m venv --clear "$home"
        "$home/bin/python" -m pip install --quiet --disable-pip-version-check -r "$wanted" >&2
        cp "$wanted" "$home/installed.txt"
    fi
    PATH=$home/bin:$PATH
}
