#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing. Without apt, it names them.
#   tests/install.sh PACKAGE[:COMMAND]...
# A package with a command counts as present if that command is on PATH, however it got there.
set -euo pipefail

missing=()
for wanted in "$@"; do
    package=${wanted%%:*}
    if [[ $wanted == *:* ]]; then
        type -P "${wanted#*:}" >/dev/null || missing+=("$package")
    elif ! dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed'; then
        missing+=("$package")
    fi
done
((${#missing[@]})) || exit 0

if ! command -v apt-get >/dev/null; then
    echo "Make sure that your system's equivalents of these are installed: ${missing[*]}" >&2
    exit 0
fi
echo "Installing through apt: ${missing[*]}" >&2
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
