#!/usr/bin/env bash
# Lints and type-checks the JavaScript, and checks the web crates.
set -euo pipefail
cd "$(dirname "$0")"

npm ci --no-audit --no-fund
# The types of the wasm's bindings come from the build.
../../web/build.sh
npx --no-install tsc
biome=$PWD/node_modules/.bin/biome
"$biome" ci --error-on-warnings
"$biome" ci --error-on-warnings --config-path . ../tint
(cd ../../web && "$biome" ci --error-on-warnings)

cd ../../web/wasm
cargo fmt --check -p rephase-wasm -p rephase-bindgen -p rephase-decoders
cargo clippy --locked --workspace --all-targets --all-features --target-dir target/host -- -D warnings
