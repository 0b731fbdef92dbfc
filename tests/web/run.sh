#!/usr/bin/env bash
# Builds the web side and tests it in Chromium and Node. REPHASE is the command's path, from the
# repository's root; CHROMIUM is the browser's, if `chromium` is not on PATH.
set -euo pipefail
cd "$(dirname "$0")"

npm ci --no-audit --no-fund
../../web/build.sh
# One browser at a time: SwiftShader uses every core.
node --test --test-concurrency=1 --test-reporter=spec ./*.test.js
