#!/usr/bin/env bash
# Builds a package in DIRECTORY, and prints its path.
#
#   package.sh dist DIRECTORY   the source archive, as PGXN takes it
#   package.sh deb DIRECTORY    the Debian package for the PostgreSQL of PG_CONFIG

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

# Named here, and not by git, so that an unpacked archive can make packages too.
CONTENTS=(META.json Makefile README.md infine.control debian docs expected make scripts sql src test)
VERSION=$(sed -nE "s/^default_version = '(.*)'$/\1/p" "$CHECKOUT/infine.control")
RELEASE=infine-$VERSION

# write_archive PATH. The same sources give the same bytes.
write_archive() {
    local released
    released=$(sed -n 's/^ -- .*>  //p' "$CHECKOUT/debian/changelog" | head -n 1)
    tar -C "$CHECKOUT" --create --gzip --file="$1" --transform="s,^,$RELEASE/,S" \
        --exclude={__pycache__,'.*'} --exclude-backups --sort=name --mtime="$released" \
        --owner=0 --group=0 --numeric-owner --mode=u+w,go-w,a+rX "${CONTENTS[@]}"
}

build_dist() {
    write_archive "$1/$RELEASE.tar.gz"
    echo "$1/$RELEASE.tar.gz"
}

# Debian's tools write into the source tree and beside it, so they get a copy.
build_deb() {
    local bindir major work=$1/deb
    bindir=$("$PG_CONFIG" --bindir)
    [[ $bindir =~ ^/usr/lib/postgresql/([0-9]+)/bin$ ]] ||
        die "a Debian package needs a PostgreSQL from Debian packages, not the one in $bindir"
    major=${BASH_REMATCH[1]}

    rm -rf "$work"
    mkdir "$work"
    write_archive "$work/infine_$VERSION.orig.tar.gz"
    tar -C "$work" --extract --file="$work/infine_$VERSION.orig.tar.gz"
    (
        cd "$work/$RELEASE"
        unset ASSERTIONS BUILD SANITIZE MAKEFLAGS MAKELEVEL MFLAGS
        export PG_SUPPORTED_VERSIONS=$major
        pg_buildext updatecontrol && dpkg-buildpackage --build=binary --no-sign
    ) >"$work/log" 2>&1 || die "the build failed; $work/log ends: $(tail -n 20 "$work/log")"

    local package=("$work/postgresql-$major-infine_"*.deb)
    mv "${package[0]}" "$1"
    echo "$1/${package[0]##*/}"
}

case ${1:-}:$# in
    dist:2 | deb:2)
        mkdir -p "$2"
        "build_$1" "$(realpath "$2")"
        ;;
    *) usage ;;
esac
