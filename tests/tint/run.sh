#!/usr/bin/env bash
# Tint takes the WGSL of every case. REPHASE is the command's path; tests/web/run.sh installs the rest.
set -euo pipefail
cd "$(dirname "$0")/../.."

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
tests/compilers/translate.sh wgsl "$scratch"
node tests/tint/check.js "$scratch" src/emit/wgsl/tests/plain.wgsl
