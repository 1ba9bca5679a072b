#!/usr/bin/env bash
# Runs pytest, which it installs into the build directory first if need be.
#
#   pytest.sh PATH... [OPTION...]   "pytest.sh test --help" lists the options

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/python.sh
source "$CHECKOUT/scripts/lib/python.sh"

(($# > 0)) || usage
use_python_packages venv test/requirements.txt
exec python3 -m pytest --config-file="$CHECKOUT/test/pytest.ini" "$@"
