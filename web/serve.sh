#!/usr/bin/env bash
# Builds the playground and serves it to this machine only. Usage: web/serve.sh [PORT]
set -euo pipefail
cd "$(dirname "$0")"

./build.sh
exec python3 -u -m http.server --bind 127.0.0.1 --directory dist "${1:-8000}"
