#!/usr/bin/env bash
# Runs a private server of the PostgreSQL that PG_CONFIG names. Nothing is installed system-wide.
# Every test suite, and the benchmark, makes and controls its servers through this script.
#
#   cluster.sh run COMMAND...      run COMMAND against a new server that has the extension's
#                                  files, with PGHOST and the like set, then remove the server
#   cluster.sh start DIRECTORY     start a lasting server there; ". DIRECTORY/env" selects it
#   cluster.sh refresh DIRECTORY   build the extension and install it there, for new connections
#   cluster.sh stop DIRECTORY      stop that server, and keep its data
#   cluster.sh upgrade OLD NEW     stop both, and run pg_upgrade from OLD into the empty NEW
#
# A further server shares a cluster's installation, and stops when that cluster does. Its EXTRA is
# CLUSTER/extra/NAME. A SETTING is a line of postgresql.conf. On TCP, it asks for a password.
#
#   cluster.sh create EXTRA [SETTING...]            make an empty one
#   cluster.sh standby EXTRA SOCKETS [SETTING...]   make a standby of the server whose socket
#                                                   directory is SOCKETS
#   cluster.sh start EXTRA [KILOBYTES]              start it, with that "ulimit -v"
#   cluster.sh stop EXTRA                           shut it down cleanly
#   cluster.sh kill EXTRA                           kill -9 all its processes
#   cluster.sh remove EXTRA                         stop it, and delete its data

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/server.sh
source "$CHECKOUT/scripts/lib/server.sh"

# Bash also runs an EXIT trap when a signal ends it. INT has no trap of its own, so that a
# Ctrl-C which psql handles does not end the session.
remove_throwaway() {
    trap '' INT TERM HUP PIPE
    stop_server "$throwaway" immediate || true
    rm -rf "$throwaway"
}

# The log is about to be removed, and a client learns only that its connection was lost.
report_crashes() {
    grep -a -B 5 -A 2 -m 3 'was terminated by signal' "$throwaway/data/server.log" >&2 || true
}

# A fault while a backend exits fails no test, so any report fails the run.
report_sanitizers() {
    ! grep -a -A 40 -m 1 -E 'ERROR: AddressSanitizer|: runtime error: ' \
        "$throwaway/data/server.log" >&2
}

run() {
    local parent=${TMPDIR:-/tmp} status=0
    if ((${#parent} > 60)) || ! as_server_user test -x "$parent"; then
        parent=/tmp
    fi
    throwaway=$(mktemp -d "$(realpath "$parent")/infine.XXXXXX")
    trap remove_throwaway EXIT

    create_cluster "$throwaway"
    install_extension "$throwaway"
    start_server "$throwaway"
    # shellcheck source=/dev/null
    source "$throwaway/env"
    "$@" || status=$?
    report_crashes
    report_sanitizers || status=1
    return $status
}

start() {
    if [[ ! -f $1/env && ! -L $1/install ]]; then
        mkdir -p "$1"
        [[ -z $(ls -A "$1") ]] || die "$1 is neither empty nor a cluster made by this script"
        create_cluster "$1"
    fi
    [[ -z ${2:-} ]] || ulimit -v "$2"
    server_is_running "$1" || start_server "$1"
    [[ ! -f $1/env ]] || say "The server is running. To connect: . $1/env && psql"
}

refresh() {
    require_cluster "$1"
    # The cluster's own PG_CONFIG: a library built for another version would not load.
    # shellcheck source=/dev/null
    source "$1/env"
    install_extension "$1"
}

stop() {
    [[ -L $1/install ]] || require_cluster "$1"
    stop_server "$1" fast
}

upgrade() {
    stop "$1"
    stop "$2"
    upgrade_cluster "$1" "$2"
}

require_cluster() {
    [[ -f $1/env && -d $1/install ]] || die "$1 is not a cluster made by this script"
}

require_extra() {
    [[ $1 =~ ^(.*)/extra/[a-z0-9_]+$ ]] || die "$1 is not of the form CLUSTER/extra/NAME"
    require_cluster "${BASH_REMATCH[1]}"
}

# control_extra ACTION EXTRA ARGUMENT...
control_extra() {
    require_extra "$2"
    case $1 in
        create) create_extra_server "$2" '' "${@:3}" ;;
        standby) create_extra_server "${@:2}" ;;
        kill) kill_server "$2" ;;
        remove)
            stop_server "$2" immediate
            rm -rf "$2"
            ;;
    esac
}

case ${1:-}:$# in
    *:[01] | standby:2) usage ;;
    run:*) "$@" ;;
    start:[23] | refresh:2 | stop:2) "$1" "$(realpath -m "$2")" "${@:3}" ;;
    upgrade:3) upgrade "$(realpath -m "$2")" "$(realpath -m "$3")" ;;
    create:* | standby:* | kill:2 | remove:2) control_extra "$1" "$(realpath -m "$2")" "${@:3}" ;;
    *) usage ;;
esac
