#!/bin/sh
# Adds mineplanner to this user's menu, and makes it the program for .mineplan files.
# usage: register.sh [PROGRAM]    (by default, the mineplanner beside this script, or else the one on the PATH)
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

program=$(command -v "${1:-$here/mineplanner}" || command -v "${1:-mineplanner}") || {
    echo "mineplanner was not found; give its path as the argument." >&2
    exit 2
}
program=$(realpath "$program")
icon=$here/mineplanner.svg
[ -f "$icon" ] || icon=$here/../../resources/icons/mineplanner.svg

install -D -m 644 "$icon" "$data/icons/hicolor/scalable/apps/mineplanner.svg"
install -D -m 644 "$here/mineplanner.xml" "$data/mime/packages/mineplanner.xml"
mkdir -p "$data/applications"
# A desktop entry reads backslashes twice, and % as a field code.
quoted=$(printf '%s' "$program" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$here/mineplanner.desktop"
    printf 'Exec="%s" %%f\n' "$quoted"
} >"$data/applications/mineplanner.desktop"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Registered $program"
