#!/usr/bin/env bash
# Builds the playground into web/dist, with the npm package in web/dist/package.
set -euo pipefail
cd "$(dirname "$0")"

readonly TARGET=wasm32-unknown-unknown
export CARGO_TARGET_DIR=$PWD/wasm/target

has_target() {
    [[ -d $(rustc --print target-libdir --target $TARGET) ]]
}

install_debian_rust() {
    [[ -x /usr/bin/cargo && -x /usr/bin/rustc && -e /usr/lib/rustlib/src/rust/library ]] && return
    if ! command -v apt-get >/dev/null; then
        echo "error: Rust's $TARGET target is missing; install it with rustup or your package manager" >&2
        exit 1
    fi
    echo "Building Rust's standard library for $TARGET takes Debian's toolchain." >&2
    ../tests/install.sh rustc-web cargo-web rust-web-src
}

# One package at a time, since Cargo would otherwise give both the features of either.
compile() (
    # A panic in wasm prints nothing, so the place of each is dead weight. The flag is not yet stable.
    export RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=-Zlocation-detail=none
    local build=(build --manifest-path wasm/Cargo.toml --release --target "$TARGET" "$@") linker
    if has_target || { rustup target add $TARGET 2>/dev/null && has_target; }; then
        cargo "${build[@]}"
        return
    fi
    # Where rustup cannot fetch the target, Debian's toolchain builds it from source.
    install_debian_rust
    linker=$(find "$(rustc --print sysroot)/lib/rustlib/" -name rust-lld -print -quit)
    RUSTC=/usr/bin/rustc CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=${linker:-wasm-ld} \
        /usr/bin/cargo "${build[@]}" -Zbuild-std=std,panic_abort
)

bind() {
    # A folder of its own, so that two toolchains never rebuild each other's macros.
    cargo run --manifest-path wasm/Cargo.toml --target-dir wasm/target/host -p rephase-bindgen --example bindgen \
        -- "wasm/target/$TARGET/release/$1.wasm" "$2" "$3"
}

assemble_package() {
    local version
    version=$(sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' ../Cargo.toml)
    cp -R package dist/
    sed "s/\"version\": \"0.0.0\"/\"version\": \"$version\"/" package/package.json >dist/package/package.json
    find .. -maxdepth 1 -name 'LICENSE-*' -exec cp {} dist/package/ \;
}

assemble_playground() {
    cp -R playground runtime dist/
    mv dist/playground/index.html dist/
    cp -R ../shaders dist/gallery
    rm -f dist/gallery/textures/*.py
    (cd ../shaders && find . -type f ! -name '*.py' | cut -c3- | LC_ALL=C sort) >dist/gallery/index.txt
}

compile -p rephase-wasm
bind rephase_wasm package/generated rephase
compile -p rephase-wasm --features playground
bind rephase_wasm playground/generated rephase
compile -p rephase-decoders
bind rephase_decoders playground/generated decoders
rm -rf dist
mkdir dist
assemble_package
assemble_playground
echo "Built web/dist. The package's wasm is $(($(gzip -9 <package/generated/rephase_bg.wasm | wc -c))) bytes gzipped."
