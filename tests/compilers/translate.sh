#!/usr/bin/env bash
# Translates every case that draws, and the gallery.
#   tests/compilers/translate.sh FORMAT FOLDER
set -euo pipefail
cd "$(dirname "$0")/../.."

for cases in tests/conformance/{instructions,effects,passes,hlsl,models} tests/formulas/{effects,targets} shaders; do
    said=$("${REPHASE:-target/debug/rephase}" translate "$cases" --to "$1" -o "$2/$cases/" 2>&1) ||
        { echo "$said" >&2; exit 1; }
done
