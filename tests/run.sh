#!/usr/bin/env bash
# Installs what is missing, then runs every test: on each graphics adapter present, in a window
# and in a browser.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install.sh \
    mesa-vulkan-drivers libvulkan1 libegl1 libgles2 libgl1-mesa-dri \
    gcc:cc libc6-dev libvulkan-dev spirv-tools:spirv-val glslang-tools:glslangValidator \
    xvfb:Xvfb xdotool:xdotool libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1 \
    chromium:chromium nodejs:node npm:npm

# Without this variable, a driver's probe for Wayland prints a line that looks like an error.
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/dev/null}
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

cargo test --locked --no-fail-fast -- --quiet
for example in own_pipeline own_mesh; do
    test "$("$target/debug/examples/$example")" = "[200, 100, 50, 200]"
done
"$target/debug/examples/translate" 2>/dev/null | grep '// phase: alpha does not survive'
(cd "$target" && debug/examples/draw_effect)
export REPHASE=$target/debug/rephase
tests/web/run.sh
tests/tint/run.sh
