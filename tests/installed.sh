#!/usr/bin/env bash
# Installs the command as users do, from the last commit's git URL and from the package, and runs
# every subcommand outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install.sh xvfb:Xvfb xauth:xauth xdotool:xdotool
checkout=$PWD
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$(mktemp --directory)
trap 'rm -rf "$work"' EXIT

# Unoptimised and in the checkout's target folder, so that the dependencies are built once.
install=(cargo install --quiet --locked --debug --target-dir "$target")
"${install[@]}" --root "$work/git" --git "file://$checkout"
cargo package --quiet --locked --no-verify --allow-dirty --target-dir "$work/package"
tar --extract --file "$work"/package/package/rephase-*.crate --directory "$work"
mv "$work"/rephase-* "$work/source"
"${install[@]}" --root "$work/package" --path "$work/source"
mv "$work/source/shaders" "$work"
rm -r "$work/source"

cd "$work"
for origin in git package; do
    rephase=$work/$origin/bin/rephase
    "$rephase" translate shaders -o "$origin/wgsl" --reflect "$origin/all.json" 2>/dev/null
    grep --quiet 'phase: alpha does not survive' "$origin/wgsl/ripple.wgsl"
    "$rephase" check shaders/ripple.psh --strict
    "$rephase" info shaders/duotone.fx | grep strength >/dev/null
    "$rephase" run shaders -o "$origin/pictures" --size 64x64 2>/dev/null
    test -s "$origin/pictures/ripple.png" -a -s "$origin/pictures/index.html"
    "$rephase" trace shaders/ripple.psh --pixel 1,1 | grep phase >/dev/null
    "$rephase" export shaders/glow.fx -o "$origin/glow.html"
    "$rephase" adapters --test >/dev/null
    "$rephase" completions bash >/dev/null
    # Only a visible window takes the focus, and the key's release must not be sent to a closed one.
    # shellcheck disable=SC2016 # The inner shell expands these.
    env -u WAYLAND_DISPLAY timeout 120 xvfb-run --auto-servernum bash -ec '
        "$0" view shaders/ripple.psh 2>/dev/null &
        xdotool search --sync --onlyvisible --name "alpha reset" windowfocus --sync
        xdotool key Escape
        wait $!' "$rephase"
    echo "Installed from its $origin, every subcommand works."
done
