#!/usr/bin/env bash
# Checks that each folder under src includes only itself and those before it in the table of layers
# in docs/design.md, and that every source file is in one of those folders.
#
#   check-layers.sh [CHECKOUT]

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

cd "${1:-$CHECKOUT}"
# shellcheck disable=SC2016 # The dollars are awk's.
find src -type f -print0 | sort -z | xargs -0 awk -F '[`"]' '
    function folder(path) { sub(/\/[^\/]*$/, "", path); return path }
    function fault(text) { print FILENAME ":" FNR ": " text; faults++ }
    FILENAME == "docs/design.md" { if (/^\| `(core|pg)\/[a-z]+` \|/) layer[$2] = ++layers; next }
    FNR == 1 { own = folder(substr(FILENAME, 5)); if (!(own in layer)) fault("is in no layer") }
    /^#include "(core|pg)\// && own in layer && !(folder($2) in layer && layer[folder($2)] <= layer[own]) {
        fault("includes " $2 ", which is not below " own)
    }
    END { exit faults > 0 }' docs/design.md
