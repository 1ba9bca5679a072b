#!/usr/bin/env bash
# Runs the benchmark in a virtual environment of its own, which it makes first if need be.
#
#   bench.sh SUITE [FLAG...]   SUITE is a folder with views/ and data/; --help lists the flags

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/python.sh
source "$CHECKOUT/scripts/lib/python.sh"

(($# > 0)) || usage
home=$(realpath -m "${BUILD:-$CHECKOUT/build}/bench")
use_python_packages bench/venv test/requirements.txt test/bench/requirements.txt
PYTHONPATH=$CHECKOUT/test exec python3 "$CHECKOUT/test/bench/bench.py" --home "$home" "$@"
