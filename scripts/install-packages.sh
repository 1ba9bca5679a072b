#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing, as root or with sudo.
#
#   install-packages.sh GROUP...   where a group is build, test, browser, bench, deb or lint
#
# It creates no cluster, starts no service, and stops rather than upgrade an installed server.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/apt.sh
source "$CHECKOUT/scripts/lib/apt.sh"

OLDEST_MAJOR=15
NEWEST_MAJOR=18
NO_CLUSTER_FILE=/etc/postgresql-common/createcluster.d/zz-infine-no-main-cluster.conf
NO_SERVICES_FILE=/usr/sbin/policy-rc.d

wanted=()
temporary_files=()
lists_are_fresh=false
major=
bindir=

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "packages are missing, and installing them takes root or sudo: ${wanted[*]}"
    fi
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

want() {
    local package
    for package; do
        is_installed "$package" || wanted+=("$package")
    done
}

update_lists() {
    if ! $lists_are_fresh; then
        say "Updating the package lists..."
        as_root apt-get -qq update >&2 || say "That failed, so the present lists are used."
        lists_are_fresh=true
    fi
}

newest_installed_server() {
    { compgen -G '/usr/lib/postgresql/*/bin/postgres' || true; } | cut -d/ -f5 | sort -V | tail -n 1
}

distribution_server() {
    { LC_ALL=C apt-cache depends postgresql 2>/dev/null || true; } |
        sed -nE 's/^ *Depends: postgresql-([0-9.]+)$/\1/p' | tail -n 1
}

# Sets major to the version of PG_CONFIG, or else of an installed server, or else the distribution's.
choose_postgresql() {
    [[ -z $major ]] || return 0
    if bindir=$("$PG_CONFIG" --bindir 2>/dev/null); then
        major=$("$PG_CONFIG" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
    elif [[ $PG_CONFIG != pg_config ]]; then
        die "PG_CONFIG names \"$PG_CONFIG\", which does not run"
    else
        major=$(newest_installed_server)
        if [[ -z $major ]]; then
            update_lists
            major=$(distribution_server)
        fi
        [[ -n $major ]] || die "apt offers no PostgreSQL: check its sources and the network"
    fi

    if ((${major%%.*} < OLDEST_MAJOR || ${major%%.*} > NEWEST_MAJOR)); then
        die "InFine needs PostgreSQL $OLDEST_MAJOR to $NEWEST_MAJOR, but this system has $major." \
            "Install one of those, and set PG_CONFIG to its pg_config."
    fi
}

# want_for_server PACKAGE..., where % stands for the major version. A server from outside the
# distribution brings its own headers and programs, and cannot load the distribution's modules.
want_for_server() {
    choose_postgresql
    if [[ -z $bindir || $bindir == /usr/lib/postgresql/* ]]; then
        want "${@//%/$major}"
    fi
}

# refuse_to_change_a_server APT-ARGUMENT...
refuse_to_change_a_server() {
    local plan changed server='(postgresql-([0-9.]+|common))'
    plan=$(LC_ALL=C apt-get --simulate "$@" 2>&1) ||
        die "apt cannot install ${wanted[*]}: $plan"
    [[ -n $(newest_installed_server) ]] || return 0
    # A version in brackets after the name is the one that would be replaced.
    changed=$(sed -nE "s/^(Inst|Remv) $server \[.*/\2/p" <<<"$plan" | xargs)
    [[ -z $changed ]] || die "installing ${wanted[*]} would also change $changed, which may" \
        "restart your server. Install them yourself when that suits you, then run this again."
}

# write_until_exit PATH MODE TEXT, unless the administrator has a file there.
write_until_exit() {
    [[ ! -e $1 ]] || return 0
    temporary_files+=("$1")
    trap 'as_root rm -f "${temporary_files[@]}"' EXIT
    as_root mkdir -p "$(dirname "$1")"
    as_root tee "$1" >/dev/null <<<"$3"
    as_root chmod "$2" "$1"
}

install_wanted() {
    local output arguments
    update_lists
    mapfile -t arguments < <(install_arguments "$major" "${wanted[@]}")
    refuse_to_change_a_server "${arguments[@]}"
    say "Installing ${wanted[*]}..."
    if [[ ${wanted[*]} == *postgresql-* ]]; then
        # Left alone, the packages create a cluster called "main", and start every cluster there is.
        write_until_exit "$NO_CLUSTER_FILE" 644 'create_main_cluster = false'
        write_until_exit "$NO_SERVICES_FILE" 755 $'#!/bin/sh\nexit 101'
    fi
    output=$(as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
        apt-get -qq -o DPkg::Lock::Timeout=120 --no-remove "${arguments[@]}" 2>&1 </dev/null) ||
        die "apt-get failed: $(tail -n 20 <<<"$output")"
}

(($# > 0)) || usage
if ! command -v apt-get >/dev/null; then
    say "This is not Debian or Ubuntu, so nothing is installed. InFine needs a C++20 compiler," \
        "xxHash, and PostgreSQL $OLDEST_MAJOR to $NEWEST_MAJOR with its headers; its tests need GoogleTest."
    exit 0
fi

for group; do
    case $group in
        build)
            want make gcc g++ libxxhash-dev
            want_for_server postgresql-% postgresql-server-dev-%
            ;;
        test)
            want libgtest-dev libgmock-dev python3 python3-venv graphviz
            want_for_server postgresql-%-cron
            ;;
        browser) want python3 python3-venv chromium fonts-dejavu-core ;;
        bench) want python3 python3-venv ;;
        deb) want build-essential debhelper postgresql-server-dev-all ;;
        lint) want git clang-format clang-tidy shellcheck python3 python3-venv ;;
        *) usage ;;
    esac
done
((${#wanted[@]} == 0)) || install_wanted
