#!/usr/bin/env bash
# Installs the peers and runs the benchmarks, or only those named: translate radeon frames folders.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install.sh libmojoshader-dev mesa-vulkan-drivers libvulkan-dev libegl1 libgles2 libgl1-mesa-dri \
    glslang-tools:glslangValidator gcc:cc time:time
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/dev/null}
cargo bench --locked --bench peers -- "$@"
