# shellcheck shell=bash
# A private PostgreSQL, wholly inside one directory:
#
#   install/   a copy of the installation, to which the extension is added
#   data/      the cluster, with its log in server.log
#   socket/    the only way to connect; closed to other users
#   env        the variables that point a client at it
#   extra/     further servers that tests have made, each laid out as this one is
#
# PostgreSQL finds its libraries and extensions relative to its executable. So a copy needs no
# change to the system, and works when the server's user can read neither the original nor the
# checkout.

# PostgreSQL refuses to run as root. Unlike "postgres", this user cannot reach a real cluster.
SERVER_USER=nobody

# What a copy of an installation needs to run a server, to make a standby, and for pg_upgrade.
SERVER_PROGRAMS=(postgres initdb pg_ctl pg_basebackup
    pg_upgrade pg_checksums pg_controldata pg_resetwal pg_dump pg_dumpall pg_restore psql vacuumdb)

# as_server_user COMMAND...
as_server_user() {
    if ((EUID == 0)); then
        setpriv --reuid="$SERVER_USER" --regid="$(id -g "$SERVER_USER")" --clear-groups "$@"
    else
        "$@"
    fi
}

# server_program DIRECTORY PROGRAM ARGUMENT...
server_program() (
    local directory=$1 program=$2
    shift 2
    cd "${SERVER_WORKING_DIRECTORY:-/}" || exit
    unset "${!PG@}"
    export LD_LIBRARY_PATH=$directory/install/libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    as_server_user env ${SERVER_PRELOAD:+"LD_PRELOAD=$SERVER_PRELOAD"} \
        "$directory/install/programs/$program" "$@"
)

# preload_asan DIRECTORY
# Lets a server that was built without ASan load an extension that was built with it.
preload_asan() {
    local compiler=${CXX:-g++} starter=$1/install/libraries/start_asan.so
    # An empty library that starts ASan before all others. Left to start at the first malloc, which
    # may be inside gettext, ASan corrupts gettext's lock, and the server hangs.
    $compiler -shared -fPIC -fsanitize=address -Wl,-z,initfirst -x c++ /dev/null -o "$starter"
    chmod a+rx "$starter"
    # ASan must find the C++ runtime when it starts, to follow exceptions.
    SERVER_PRELOAD="$($compiler -print-file-name=libasan.so) libstdc++.so.6 start_asan.so"
    # A backend frees nothing when it exits, and measures its stack by the addresses of variables.
    export ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0:abort_on_error=1
    export UBSAN_OPTIONS=print_stacktrace=1:abort_on_error=1
}

# relocate_conda_programs TARGET PREFIX
# conda writes its prefix into the programs, which then no longer look beside themselves. It pads
# each such path with zeros, and that leaves room to point the copies at TARGET in the same way.
relocate_conda_programs() {
    target=$1 prefix=$2 perl -0777 -pi -e '
        my $room = length $ENV{target};
        s{(\Q$ENV{prefix}\E/(?:share|lib)[\w/]*\0)\0{$room}}{$ENV{target}$1}g' "$1$2"/bin/*
}

# copy_installation TARGET
copy_installation() {
    local target=$1 bindir pkglibdir sharedir source
    bindir=$("$PG_CONFIG" --bindir)
    pkglibdir=$("$PG_CONFIG" --pkglibdir)
    sharedir=$("$PG_CONFIG" --sharedir)
    [[ -x $bindir/postgres ]] || die "there is no server in $bindir: run \"make setup\""

    mkdir -p "$target"{"$bindir","$pkglibdir","$sharedir",/libraries}
    cp "${SERVER_PROGRAMS[@]/#/$bindir/}" "$target$bindir"
    if [[ -d ${bindir%/bin}/conda-meta ]]; then
        relocate_conda_programs "$target" "${bindir%/bin}"
    fi
    ln -s ".$bindir" "$target/programs"
    for source in "$pkglibdir" "$sharedir"; do
        tar -C "$source" -c --exclude={bitcode,pgxs,man,'infine[.-]*'} . |
            tar -C "$target$source" -x --no-same-owner
    done

    # A build from outside the distribution may bring shared libraries of its own.
    { ldd "${SERVER_PROGRAMS[@]/#/$bindir/}" "$pkglibdir"/*.so || true; } 2>&1 |
        sed -nE 's|.* => (/.*) \(0x.*|\1|p' | sed -E '\,^(/usr)?/lib(64)?/,d' | sort -u |
        xargs -r -d '\n' -I{} cp -f {} "$target/libraries"
    chmod -R u+w,a+rX "$target"
}

# write_client_environment DIRECTORY
write_client_environment() {
    # The variables that are unset would override PGHOST, and lead to some other server.
    cat >"$1/env" <<END
unset PGHOSTADDR PGSERVICE
export PGHOST=$(printf %q "$1/socket") PGPORT=5432 PGUSER=postgres
export PGDATABASE=postgres
export INFINE_CLUSTER=$(printf %q "$1") INFINE_SCRIPTS=$(printf %q "$CHECKOUT/scripts")
export PG_CONFIG=$(printf %q "$(realpath -s "$(command -v "$PG_CONFIG")")")
export PATH=$(printf %q "$("$PG_CONFIG" --bindir)"):\$PATH
END
}

# make_server_directories DIRECTORY
make_server_directories() {
    ((${#1} <= 90)) || die "$1 is too long a path for a socket"
    chmod 755 "$1"
    as_server_user test -x "$1" || die "the user $SERVER_USER cannot enter $1"
    mkdir -m 700 "$1"/{data,socket}
    if ((EUID == 0)); then
        chown "$SERVER_USER:" "$1"/{data,socket}
    fi
}

# run_initdb DIRECTORY
run_initdb() {
    local locale=C output
    if [[ $(locale -a) =~ C\.(utf8|UTF-8) ]]; then
        locale=C.UTF-8
    fi
    output=$(LC_ALL=C server_program "$1" initdb --pgdata="$1/data" --no-sync \
        --username=postgres --auth-local=trust --auth-host=scram-sha-256 \
        --encoding=UTF8 --locale=$locale 2>&1) ||
        die "initdb failed: $output"
}

# configure_server DIRECTORY
configure_server() {
    cat >>"$1/data/postgresql.conf" <<END
listen_addresses = ''
port = 5432
unix_socket_directories = '"${1//\'/\'\'}/socket"'
fsync = off
END
}

# create_cluster DIRECTORY
create_cluster() {
    make_server_directories "$1"
    copy_installation "$1/install"
    run_initdb "$1"
    configure_server "$1"
    write_client_environment "$1"
}

# create_extra_server DIRECTORY PRIMARY-SOCKETS [SETTING...]
# Makes a standby of the server with that socket directory, or without one an empty server.
create_extra_server() {
    mkdir -p "${1%/*}"
    chmod 755 "${1%/*}"
    mkdir "$1"
    make_server_directories "$1"
    ln -s ../../install "$1/install"
    if [[ -n $2 ]]; then
        server_program "$1" pg_basebackup --pgdata="$1/data" --host="$2" --port=5432 \
            --username=postgres --checkpoint=fast --no-sync --no-manifest --write-recovery-conf
    else
        run_initdb "$1"
    fi
    configure_server "$1"
    # Mapped files go with the data directory, where POSIX segments would outlive a killed server.
    printf '%s\n' 'dynamic_shared_memory_type = mmap' "${@:3}" >>"$1/data/postgresql.conf"
}

# install_extension DIRECTORY
install_extension() {
    run_make install DESTDIR="$1/install"
    chmod -R a+rX "$1/install"
}

# upgrade_cluster OLD NEW
# Copies the databases of one stopped cluster into another, which is stopped and empty.
upgrade_cluster() {
    local cluster output
    # The two must agree on checksums, and initdb turns them on from PostgreSQL 18.
    for cluster in "$1" "$2"; do
        output=$(LC_ALL=C server_program "$cluster" pg_controldata "$cluster/data")
        if [[ ! $output =~ checksum\ version:\ +0 ]]; then
            server_program "$cluster" pg_checksums --disable --no-sync "$cluster/data" >/dev/null
        fi
    done
    # pg_upgrade puts its scripts, and the sockets of both servers, in its working directory.
    output=$(SERVER_WORKING_DIRECTORY=$2/socket server_program "$2" pg_upgrade --no-sync \
        --username=postgres --old-bindir="$1/install/programs" --old-datadir="$1/data" \
        --new-bindir="$2/install/programs" --new-datadir="$2/data" 2>&1) ||
        die "pg_upgrade failed: $output"
}

# server_is_running DIRECTORY
server_is_running() {
    [[ -f $1/data/postmaster.pid ]] && server_program "$1" pg_ctl status -D "$1/data" >/dev/null
}

# start_server DIRECTORY
start_server() {
    local log=$1/data/server.log SERVER_PRELOAD=
    if [[ ${SANITIZE:-} == asan ]]; then
        preload_asan "$1"
    fi
    server_program "$1" pg_ctl start --silent --wait -D "$1/data" --log="$log" ||
        die "the server did not start: $(tail -n 20 "$log")"
}

# stop_server DIRECTORY MODE
stop_server() {
    local extra
    for extra in "$1"/extra/*/data; do
        [[ ! -d $extra ]] || stop_server "${extra%/data}" "$2"
    done
    if server_is_running "$1"; then
        server_program "$1" pg_ctl stop --silent --wait -D "$1/data" --mode="$2"
    fi
}

is_alive() {
    grep -qs '^State:\s[^Z]' "/proc/$1/status"
}

# kill_server DIRECTORY
kill_server() {
    local postmaster process processes
    server_is_running "$1" || die "$1 is not running"
    postmaster=$(head -n 1 "$1/data/postmaster.pid")
    # Once stopped, it starts no further child.
    kill -STOP "$postmaster"
    mapfile -t processes < <(grep -ls "^PPid:\s$postmaster\$" /proc/[0-9]*/status | cut -d/ -f3)
    for process in "${processes[@]}" "$postmaster"; do
        kill -KILL "$process"
        while is_alive "$process"; do sleep 0.01; done
    done
    # In a container nothing may reap the postmaster, and its locks would then look live.
    rm -f "$1/data/postmaster.pid" "$1"/socket/.s.PGSQL.*
}
