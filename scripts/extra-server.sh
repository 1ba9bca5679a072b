#!/usr/bin/env bash
# Runs further servers from the installation of the private cluster that INFINE_CLUSTER names. Each
# listens in $INFINE_CLUSTER/extra/NAME/socket, and stops when that cluster does. If a SETTING makes
# it listen on TCP too, it asks for a password there.
#
#   extra-server.sh create NAME [SETTING...]            make an empty one; a SETTING is a line of
#                                                       postgresql.conf
#   extra-server.sh standby NAME SOCKETS [SETTING...]   make a standby of the server whose socket
#                                                       directory is SOCKETS
#   extra-server.sh start NAME [KILOBYTES]              start it, with that "ulimit -v"
#   extra-server.sh stop NAME                           shut it down cleanly
#   extra-server.sh kill NAME                           kill -9 all its processes
#   extra-server.sh remove NAME                         stop it, and delete its data

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/server.sh
source "$CHECKOUT/scripts/lib/server.sh"

prepare() {
    mkdir -p "$INFINE_CLUSTER/extra"
    chmod 755 "$INFINE_CLUSTER/extra"
    mkdir "$server"
    make_server_directories "$server"
    ln -s ../../install "$server/install"
}

# Mapped files go with the data directory, where POSIX segments would outlive a killed server.
configure() {
    configure_server "$server"
    printf '%s\n' 'dynamic_shared_memory_type = mmap' "$@" >>"$server/data/postgresql.conf"
}

create_extra() {
    prepare
    run_initdb "$server"
    configure "$@"
}

standby_extra() {
    prepare
    server_program "$server" pg_basebackup --pgdata="$server/data" --host="$1" --port=5432 \
        --username=postgres --checkpoint=fast --no-sync --no-manifest --write-recovery-conf
    configure "${@:2}"
}

start_extra() {
    [[ -z ${1:-} ]] || ulimit -v "$1"
    start_server "$server"
}

stop_extra() {
    stop_server "$server" fast
}

is_alive() {
    grep -qs '^State:\s[^Z]' "/proc/$1/status"
}

kill_extra() {
    local postmaster process processes
    server_is_running "$server" || die "$server is not running"
    postmaster=$(head -n 1 "$server/data/postmaster.pid")
    # Once stopped, it starts no further child.
    kill -STOP "$postmaster"
    mapfile -t processes < <(grep -ls "^PPid:\s$postmaster\$" /proc/[0-9]*/status | cut -d/ -f3)
    for process in "${processes[@]}" "$postmaster"; do
        kill -KILL "$process"
        while is_alive "$process"; do sleep 0.01; done
    done
    # In a container nothing may reap the postmaster, and its locks would then look live.
    rm -f "$server/data/postmaster.pid" "$server"/socket/.s.PGSQL.*
}

remove_extra() {
    stop_server "$server" immediate
    rm -rf "$server"
}

[[ ${2:-} =~ ^[a-z0-9_]+$ ]] || usage
[[ -d ${INFINE_CLUSTER:-}/install ]] || die 'INFINE_CLUSTER names no cluster made by cluster.sh'
server=$INFINE_CLUSTER/extra/$2
case $1:$# in
    standby:2) usage ;;
    create:* | standby:* | start:[23] | stop:2 | kill:2 | remove:2) "$1_extra" "${@:3}" ;;
    *) usage ;;
esac
