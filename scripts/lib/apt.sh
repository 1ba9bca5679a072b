# shellcheck shell=bash
# How to ask apt for packages so that an installed server stays as it is.

# Prints PACKAGE, with the version of the installed server if apt still offers it in that version.
in_servers_version() {
    local package=$1 major=$2 part version offered
    offered=$(apt-cache madison "$package" 2>/dev/null | cut -d '|' -f 2 | tr -d ' ')
    for part in "postgresql-$major" postgresql-common; do
        version=$(dpkg-query --show --showformat='${Version}' "$part" 2>/dev/null) || continue
        if [[ -n $version ]] && grep -qxF -- "$version" <<<"$offered"; then
            echo "$package=$version"
            return
        fi
    done
    echo "$package"
}

# install_arguments MAJOR PACKAGE... prints the arguments of apt-get, one to a line.
install_arguments() {
    local package
    # By default, newer headers bring every package of the same source up to date, the server too.
    printf '%s\n' -o APT::Get::Upgrade-By-Source-Package=false --no-install-recommends install
    for package in "${@:2}"; do
        in_servers_version "$package" "$1"
    done
}
