# Sourced by scripts/windows, after toolchain.sh: has cargo build for Windows with MinGW.

mingw=x86_64-w64-mingw32
scripts/packages build g++-mingw-w64-x86-64-posix
use_target x86_64-pc-windows-gnu

# rustup's target comes with the two objects that start and end each program. Debian has only their source.
if [[ -n ${debian_rust-} ]]; then
    objects=$(rustc --print target-libdir --target "$triple")
    sources=$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup
    mkdir -p "$objects"
    for name in rsbegin rsend; do
        [[ -f $objects/$name.o ]] || rustc --target "$triple" --emit=obj -o "$objects/$name.o" "$sources/$name.rs"
    done
fi

# The linker would take libstdc++'s DLL, but it looks first in this folder, which has only the static library.
mkdir -p "$cross/static"
ln -sf "$("$mingw-g++-posix" -print-file-name=libstdc++.a)" "$cross/static/"
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=$mingw-gcc-posix
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS="-L native=$cross/static"

export CXX_x86_64_pc_windows_gnu=$mingw-g++-posix
if command -v ccache >/dev/null; then
    CXX_x86_64_pc_windows_gnu="ccache $mingw-g++-posix"
fi
# A copy, because ANGLE is compiled again whenever these flags change, as they would from one checkout to the next.
cp scripts/cross.d/bit-count.h "$cross/"
export CXXFLAGS_x86_64_pc_windows_gnu="-include $cross/bit-count.h"

# bindgen's clang does not find MinGW's headers by itself, and they need clang's own.
cxx_headers=$(dirname "$("$mingw-g++-posix" -print-libgcc-file-name)")/include/c++
clang_headers=$(printf '%s\n' /usr/lib/llvm-*/lib/clang/*/include | sort -V | tail -n 1)
printf -v header_options -- '-isystem %s ' "$cxx_headers" "$cxx_headers/$mingw" "$clang_headers" "/usr/$mingw/include"
export BINDGEN_EXTRA_CLANG_ARGS_x86_64_pc_windows_gnu=$header_options
