#!/usr/bin/env bash
# Fuzzes the parsers, starting from the project's own cases. Needs `cargo install cargo-fuzz`.
#   fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(preprocessor assembly bytecode effect fusion_xml)

for target in "${targets[@]}"; do
  corpus=fuzz/.crate/corpus/$target
  mkdir -p "$corpus"
  case $target in
    bytecode) pattern='*.pso' ;;
    effect) pattern='*.fx' ;;
    fusion_xml) pattern='*.xml' ;;
    *) pattern='*.psh' ;;
  esac
  find tests/conformance tests/formulas shaders -name "$pattern" -exec cp {} "$corpus" \;
  # The library has no unsafe code, so a sanitizer would only cost time, and a nightly compiler.
  cargo fuzz run --fuzz-dir fuzz/.crate --sanitizer none --debug-assertions "$target" -- \
    -max_total_time="$seconds" -max_len=4096 -timeout=10 -rss_limit_mb=1024 -dict=fuzz/words.dict
done
