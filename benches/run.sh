#!/usr/bin/env bash
# Installs the peers and runs the benchmarks, or only those named:
#   shaders effects radeon frames meshes folders
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install.sh libmojoshader-dev mesa-vulkan-drivers libvulkan-dev libegl1 libgles2 libgl1-mesa-dri \
    glslang-tools:glslangValidator gcc:cc time:time \
    wine wine64 gcc-mingw-w64-x86-64 xvfb xauth libgl1 python3:python3 python3-pip
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/dev/null}
# The crate resolves to the versions that the repository has locked.
cp Cargo.lock benches/.crate/
cargo run --release --manifest-path benches/.crate/Cargo.toml --target-dir target/dependent -- "$@"
cargo bench --locked --bench peers -- "$@"
