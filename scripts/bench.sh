#!/usr/bin/env bash
# Runs the benchmark in a virtual environment of its own, which it makes first if need be.
#
#   bench.sh SUITE [FLAG...]   SUITE is a folder with views/ and data/; --help lists the flags

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

(($# > 0)) || usage
home=$(realpath -m "${BUILD:-$CHECKOUT/build}/bench")
requirements=$CHECKOUT/test/bench/requirements.txt

if ! cmp -s "$requirements" "$home/venv/requirements.txt"; then
    say "Installing $(xargs <"$requirements") into $home/venv..."
    python3 -m venv "$home/venv"
    "$home/venv/bin/pip" install --quiet --disable-pip-version-check -r "$requirements"
    cp "$requirements" "$home/venv"
fi
PATH=$home/venv/bin:$PATH exec python3 -B "$CHECKOUT/test/bench/bench.py" --home "$home" "$@"
