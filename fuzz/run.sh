#!/usr/bin/env bash
# Fuzzes the readers and all that comes after them, starting from the project's own cases. Needs
# `cargo install cargo-fuzz`.
#   fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] ||
    targets=(preprocessor assembly bytecode effect hlsl compiled fusion_xml mesh texture scene)

# copy EXTENSIONS FOLDER...
copy() {
    find "${@:2}" -type f | grep -E "\.($1)\$" | xargs -d '\n' -I {} cp {} "$corpus"
}

# The shaders of the compiled cases, as asm or bytecode.
extract() {
    cargo run --quiet -- translate tests/conformance/{passes/vs_,models/,hlsl/}*.fxo \
        --to bytecode -o "$corpus/bytecode" 2>/dev/null
    [[ $1 == bytecode ]] && return
    cargo run --quiet -- translate "$corpus/bytecode" --to asm -o "$corpus/asm" 2>/dev/null
    rm -r "$corpus/bytecode"
}

for target in "${targets[@]}"; do
    corpus=fuzz/.crate/corpus/$target
    [[ -d $corpus ]] || {
        mkdir -p "$corpus"
        case $target in
            preprocessor) copy 'psh|fx' tests/conformance/spellings tests/faults ;;
            assembly) copy psh tests/conformance shaders && extract asm ;;
            bytecode) copy pso tests/conformance && extract bytecode ;;
            effect) copy fx tests/conformance/{effects,passes,models} tests/{formulas,faults} shaders ;;
            hlsl) copy 'fx|hlsl' tests/conformance/hlsl* ;;
            compiled) copy 'fxo|xnb' tests ;;
            fusion_xml) copy xml tests/conformance tests/formulas shaders ;;
            mesh) copy 'x|obj|gltf|glb' tests/meshes ;;
            texture) copy 'dds|bmp|tga|jpg|png' tests/formulas/textures tests/faults ;;
            scene) copy toml tests/conformance tests/formulas shaders ;;
        esac
    }
    # The library has no unsafe code, so a sanitizer would only cost time, and a nightly compiler.
    RAYON_NUM_THREADS=1 cargo fuzz run --fuzz-dir fuzz/.crate --sanitizer none --debug-assertions \
        --codegen-units 16 "$target" -- \
        -max_total_time="$seconds" -max_len=8192 -timeout=10 -rss_limit_mb=1024 -dict=fuzz/words.dict
done
