#!/usr/bin/env bash
# Builds an earlier InFine from the checkout's git history, for the PostgreSQL of PG_CONFIG.
#
#   build-release.sh COMMIT DIRECTORY [MAKE-ARGUMENT...]
#
# It unpacks COMMIT into DIRECTORY, unless that is done, and runs its own make there. So the build is
# optimised unless the arguments say otherwise, and "install DESTDIR=..." installs it.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

(($# >= 2)) || usage
commit=$(git -C "$CHECKOUT" rev-parse --quiet --verify "$1^{commit}") ||
    die "the git history of $CHECKOUT has no commit $1; a shallow clone needs git fetch --unshallow"
directory=$2

if [[ $(cat "$directory/.commit" 2>/dev/null) != "$commit" ]]; then
    mkdir -p "$directory"
    [[ -z $(ls -A "$directory") ]] || die "$directory is neither empty nor a copy of $1"
    git -C "$CHECKOUT" archive "$commit" | tar -C "$directory" --extract
    echo "$commit" >"$directory/.commit"
fi

# These are meant for the checkout's own build.
unset ASSERTIONS BUILD SANITIZE WERROR MAKEFLAGS MAKELEVEL MFLAGS
make -C "$directory" --silent --no-print-directory -j"$(nproc)" "${@:3}"
