#!/usr/bin/env bash
# Rewrites src/core/suspects/weights.h and the figures in docs/suspects.md, on the server that PGHOST
# names.
#
#   fit-weights.sh FOLDER   FOLDER has corpus/, data/dirty and data/flat

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/python.sh
source "$CHECKOUT/scripts/lib/python.sh"

(($# == 1)) || usage
[[ -d $1/corpus ]] || die "there is no labelled data in $1"
use_python_packages venv test/requirements.txt test/suspects/requirements.txt
# The matrices are narrow, so further threads would only wait for each other.
OPENBLAS_NUM_THREADS=1 PYTHONPATH=$CHECKOUT/test exec python3 "$CHECKOUT/test/suspects/fit.py" "$1"
