# shellcheck shell=bash
# A private PostgreSQL, wholly inside one directory:
#
#   install/   a copy of the installation, to which the extension is added
#   data/      the cluster, with its log in server.log
#   socket/    the only way to connect; closed to other users
#   env        the variables that point a client at it
#
# PostgreSQL finds its libraries and extensions relative to its executable. So a copy needs no
# change to the system, and works when the server's user can read neither the original nor the
# checkout.

# PostgreSQL refuses to run as root. Unlike "postgres", this user cannot reach a real cluster.
SERVER_USER=nobody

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
    cd /
    unset "${!PG@}"
    export LD_LIBRARY_PATH=$directory/install/libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    as_server_user "$directory/install/programs/$program" "$@"
)

# copy_installation TARGET
copy_installation() {
    local target=$1 bindir pkglibdir sharedir source
    bindir=$("$PG_CONFIG" --bindir)
    pkglibdir=$("$PG_CONFIG" --pkglibdir)
    sharedir=$("$PG_CONFIG" --sharedir)
    [[ -x $bindir/postgres ]] || die "there is no server in $bindir: run \"make setup\""

    mkdir -p "$target"{"$bindir","$pkglibdir","$sharedir",/libraries}
    cp "$bindir"/{postgres,initdb,pg_ctl} "$target$bindir"
    ln -s ".$bindir" "$target/programs"
    for source in "$pkglibdir" "$sharedir"; do
        tar -C "$source" -c --exclude={bitcode,pgxs,man,'infine[.-]*'} . |
            tar -C "$target$source" -x --no-same-owner
    done

    # A build from outside the distribution may bring shared libraries of its own.
    { ldd "$bindir"/{postgres,initdb,pg_ctl} "$pkglibdir"/*.so 2>/dev/null || true; } |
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
export PG_CONFIG=$(printf %q "$(realpath -s "$(command -v "$PG_CONFIG")")")
export PATH=$(printf %q "$("$PG_CONFIG" --bindir)"):\$PATH
END
}

# create_cluster DIRECTORY
create_cluster() {
    local directory=$1 locale=C output
    ((${#directory} <= 80)) || die "$directory is too long a path for a socket"
    chmod 755 "$directory"
    as_server_user test -x "$directory" || die "the user $SERVER_USER cannot enter $directory"

    copy_installation "$directory/install"
    mkdir -m 700 "$directory"/{data,socket}
    if ((EUID == 0)); then
        chown "$SERVER_USER:" "$directory"/{data,socket}
    fi

    if [[ $(locale -a) =~ C\.(utf8|UTF-8) ]]; then
        locale=C.UTF-8
    fi
    output=$(LC_ALL=C server_program "$directory" initdb --pgdata="$directory/data" --no-sync \
        --username=postgres --auth=trust --encoding=UTF8 --locale=$locale 2>&1) ||
        die "initdb failed: $output"
    cat >>"$directory/data/postgresql.conf" <<END
listen_addresses = ''
port = 5432
unix_socket_directories = '"${directory//\'/\'\'}/socket"'
fsync = off
END
    write_client_environment "$directory"
}

# install_extension DIRECTORY
install_extension() {
    run_make install DESTDIR="$1/install"
    chmod -R a+rX "$1/install"
}

# server_is_running DIRECTORY
server_is_running() {
    [[ -f $1/data/postmaster.pid ]] && server_program "$1" pg_ctl status -D "$1/data" >/dev/null
}

# start_server DIRECTORY
start_server() {
    local log=$1/data/server.log
    server_program "$1" pg_ctl start --silent --wait -D "$1/data" --log="$log" ||
        die "the server did not start: $(tail -n 20 "$log")"
}

# stop_server DIRECTORY MODE
stop_server() {
    if server_is_running "$1"; then
        server_program "$1" pg_ctl stop --silent --wait -D "$1/data" --mode="$2"
    fi
}
