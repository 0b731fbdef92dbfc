#!/usr/bin/env bash
# Cargo, building for Windows into target/windows. Installs what is missing.
#   tests/windows/cargo.sh SUBCOMMAND [ARGUMENT...]
set -euo pipefail
cd "$(dirname "$0")/../.."

readonly TARGET=x86_64-pc-windows-gnu
export CARGO_TARGET_DIR=$PWD/target/windows

has_target() {
    [[ -d $(rustc --print target-libdir --target $TARGET) ]]
}

tests/install.sh gcc-mingw-w64-x86-64:x86_64-w64-mingw32-gcc
if has_target || { rustup target add $TARGET 2>/dev/null && has_target; }; then
    exec cargo "$1" --target $TARGET "${@:2}"
fi

# Where rustup cannot fetch the target, Debian's toolchain builds the standard library from source,
# all but the two objects that every program starts and ends with.
tests/install.sh rustc-web cargo-web rust-web-src
export RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc
startup=$CARGO_TARGET_DIR/startup
mkdir -p "$startup"
for name in rsbegin rsend; do
    [[ -e $startup/$name.o ]] || $RUSTC --target $TARGET --emit obj -o "$startup/$name.o" \
        "/usr/lib/rustlib/src/rust/library/rtstartup/$name.rs"
done
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS="-L native=$startup"
exec /usr/bin/cargo "$1" --target $TARGET -Zbuild-std=std,panic_unwind "${@:2}"
