#!/usr/bin/env bash
# Checks or rewrites the sources. "scripts/install-packages.sh lint" installs the tools.
#
#   lint.sh check    clang-format, clang-tidy, shellcheck, ruff, mypy and the layers
#   lint.sh format   rewrite C, C++ and Python in the project's style

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/python.sh
source "$CHECKOUT/scripts/lib/python.sh"

# on_files PATTERN COMMAND... runs COMMAND on the project's files that match, if there are any.
on_files() {
    local pattern=$1 file files=()
    shift
    while IFS= read -r -d '' file; do
        [[ -f $file && $file =~ $pattern ]] && files+=("$file")
    done < <(git ls-files -z --cached --others --exclude-standard)
    ((${#files[@]} == 0)) || "$@" "${files[@]}"
}

check() {
    local failures=()
    git rev-parse --git-dir >/dev/null || die "the files to check are listed by git"
    on_files '\.(c|cpp|h)$' clang-format --dry-run --Werror || failures+=(clang-format)
    on_files '\.sh$|^\.ci/' shellcheck --external-sources || failures+=(shellcheck)
    on_files '\.py$' ruff check --quiet || failures+=(ruff)
    on_files '\.py$' ruff format --quiet --diff || failures+=(ruff-format)
    on_files '^(scripts|test/bench|test/harness)/.*\.py$' mypy --strict || failures+=(mypy)
    scripts/check-layers.sh || failures+=(layers)
    run_make --keep-going tidy || failures+=(clang-tidy)
    ((${#failures[@]} == 0)) || die "these found faults: ${failures[*]}"
}

format() {
    on_files '\.(c|cpp|h)$' clang-format -i
    on_files '\.py$' ruff format --quiet
}

cd "$CHECKOUT"
case ${1:-}:$# in
    check:1 | format:1)
        use_python_packages venv test/requirements.txt scripts/lint-requirements.txt
        "$1"
        ;;
    *) usage ;;
esac
