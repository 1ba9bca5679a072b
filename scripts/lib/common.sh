# shellcheck shell=bash
# What every script starts with.

set -euo pipefail

CHECKOUT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
export PG_CONFIG=${PG_CONFIG:-pg_config}

say() {
    echo "$*" >&2
}

die() {
    say "${0##*/}: $*"
    exit 1
}

# Prints the comment at the head of the running script.
usage() {
    sed -n '2,/^$/s/^# \?//p' "$0" >&2
    exit 2
}

# Runs make in the checkout. A calling make's variables carry over, but its job server cannot.
run_make() {
    local inherited=" ${MAKEFLAGS:-}" variables=
    if [[ $inherited == *' -- '* ]]; then
        variables="-- ${inherited#* -- }"
    fi
    MAKEFLAGS=$variables make -C "$CHECKOUT" --silent --no-print-directory -j"$(nproc)" "$@"
}
