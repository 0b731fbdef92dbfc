#!/usr/bin/env bash
# Microsoft's compiler, under Wine, takes the plain HLSL of every case. REPHASE is the command's path.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests/install.sh wine:wine wine64 gcc-mingw-w64-x86-64:x86_64-w64-mingw32-gcc xvfb:xvfb-run xauth:xauth \
    python3:python3 python3-pip:pip3
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
tests/compilers/translate.sh hlsl11 "$scratch"
python3 -B tests/compilers/direct3d11.py "$scratch"
