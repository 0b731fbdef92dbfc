#!/usr/bin/env bash
# Builds the command for Windows, and runs its main job and its tests under Wine.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests/install.sh wine:wine wine64 xvfb:Xvfb xauth:xauth libgl1 libgl1-mesa-dri mesa-vulkan-drivers libvulkan1
[[ ${1-} == --on-own-display ]] || exec xvfb-run --auto-servernum tests/windows/run.sh --on-own-display

# Outside the checkout, since a prefix links to the root folder and tools would walk into that.
WINEPREFIX=$(mktemp --directory)
export WINEPREFIX WINEDEBUG=-all WINEDLLOVERRIDES="winedbg.exe=d;mscoree=d;mshtml=d"
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/dev/null}
trap 'wineserver --kill || true; rm -rf "$WINEPREFIX"' EXIT

tests/windows/cargo.sh test --locked --test command --no-run
wineboot --init >/dev/null 2>&1
x86_64-w64-mingw32-gcc -shared tests/windows/bcryptprimitives.c -ladvapi32 \
    -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
# Holds Wine's desktop open. One that a test's command started would keep that command's pipes for ever.
wine notepad >/dev/null 2>&1 &

rephase=target/windows/x86_64-pc-windows-gnu/debug/rephase.exe
wine $rephase translate 'shaders\ripple.psh' | grep '// phase: alpha does not survive'
wine $rephase run 'shaders\ripple.psh' -o 'target\windows\ripple.png'
wine $rephase adapters --test
CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine tests/windows/cargo.sh test --locked --test command -- --quiet
