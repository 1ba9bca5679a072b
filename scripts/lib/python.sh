# shellcheck shell=bash
# The Python packages of the tests, the linters and the benchmark, at pinned versions.

# use_python_packages VENV REQUIREMENTS-FILE...
# Installs what is missing into the virtual environment BUILD/VENV, and puts that first on PATH.
use_python_packages() {
    local venv file installed
    venv=$(cd "$CHECKOUT" && realpath -m "${BUILD:-build}/$1")
    for file in "${@:2}"; do
        installed=$venv/${file//\//-}
        if ! cmp -s "$CHECKOUT/$file" "$installed"; then
            say "Installing $(xargs <"$CHECKOUT/$file") into $venv..."
            [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
            "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$CHECKOUT/$file"
            cp "$CHECKOUT/$file" "$installed"
        fi
    done
    export PATH=$venv/bin:$PATH PYTHONDONTWRITEBYTECODE=1
}
