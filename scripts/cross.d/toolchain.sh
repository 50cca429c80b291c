# Sourced by scripts/windows and scripts/macos, from the project's root.
#
# `use_target TRIPLE` finds a Rust that compiles for TRIPLE, and `cross_cargo COMMAND ...` then runs its cargo.
# That is rustup's, unless rustup cannot add the target or CROSS_RUST=debian is set. Otherwise it is Debian's,
# which comes with the source of the standard library.

cross=$(realpath -m "${CARGO_TARGET_DIR:-target}/cross")
mkdir -p "$cross"
export CARGO_TARGET_DIR=$cross

# The checks run each dependency too briefly to repay optimising it.
cargo_options=(--locked --config 'profile.dev.package."*".opt-level=0' --config 'profile.dev.debug=false')

use_target() {
    triple=$1
    cargo_options+=(--target "$triple")
    if ! rustup_has_target; then
        use_debian_rust
    fi
}

cross_cargo() {
    cargo "$1" "${cargo_options[@]}" "${@:2}"
}

rustup_has_target() {
    [[ ${CROSS_RUST-} != debian ]] || return 1
    command -v rustup >/dev/null || return 1
    [[ $(rustup target list --installed) == *"$triple"* ]] || rustup target add "$triple"
}

use_debian_rust() {
    debian_rust=$cross/debian-rust
    [[ -d $debian_rust ]] || unpack_debian_rust
    export PATH=$debian_rust/usr/bin:$PATH
    export LD_LIBRARY_PATH=$debian_rust/usr/lib/x86_64-linux-gnu:$debian_rust/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    # Only a nightly cargo builds the standard library, and this makes any cargo act as one.
    export RUSTC_BOOTSTRAP=1
    cargo_options+=(-Zbuild-std)
}

# Prints the packages that the named ones depend on, of those whose names match a pattern.
dependencies() {
    apt-cache depends "${@:2}" | awk -v pattern="$1" '$1 == "Depends:" && $2 ~ pattern { print $2 }' | sort -u
}

# The compiler is unpacked and not installed, so that it hides no other Rust.
unpack_debian_rust() {
    local standard_library libraries package draft=$debian_rust.part
    standard_library=$(dependencies '^libstd-rust' libstd-rust-web-dev)
    if [[ -z $standard_library ]]; then
        echo "There is no Rust for $triple: rustup did not add it, and apt knows no rustc-web." >&2
        exit 1
    fi
    mapfile -t libraries < <(dependencies '^lib' cargo-web "$standard_library")
    scripts/packages "${libraries[@]}"

    rm -rf "$draft"
    mkdir -p "$draft"
    (cd "$draft" && apt-get download -qq rustc-web cargo-web rust-web-src libstd-rust-web-dev "$standard_library")
    for package in "$draft"/*.deb; do
        dpkg -x "$package" "$draft"
        rm "$package"
    done
    mv "$draft" "$debian_rust"
}
