#!/usr/bin/env bash
# Runs test suites that are already built, and ends with "N passed, N failed".
#
#   run-tests.sh SUITE...   where a suite is unit, regress, integration, fuzz, report, real,
#                           upgrade, pg-upgrade, packaging or bench
#
# All but unit, packaging and bench use the server of scripts/cluster.sh.
# GTEST_FILTER, REGRESS and PYTEST_ADDOPTS select tests.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
# shellcheck source=scripts/lib/tally.sh
source "$CHECKOUT/scripts/lib/tally.sh"

# With --gtest_brief, the summary gives the total and the passed and skipped counts.
count_googletest() {
    awk '/^\[==========\] .* ran\./ { ran = $2 }
         /^\[  PASSED  \] [0-9]+ test/ { passed = $4 }
         /^\[  SKIPPED \] [0-9]+ test/ { skipped = $4 }
         END { print passed + 0, ran - passed - skipped }'
}

# pg_regress prints TAP from PostgreSQL 16 on.
count_pg_regress() {
    awk '/^ok |\.\.\. ok / { passed++ } /^not ok |\.\.\. FAILED/ { failed++ }
         END { print passed + 0, failed + 0 }'
}

count_pytest() {
    awk '/^[0-9]+ [a-z]+(, [0-9]+ [a-z]+)* in [0-9.]+s/ {
             for (i = 1; i < NF; i++) {
                 if ($(i + 1) ~ /^passed/) passed = $i
                 if ($(i + 1) ~ /^(failed|error)/) failed += $i
             }
         }
         END { print passed + 0, failed + 0 }'
}

# GoogleTest puts the reason for a skip on the line after its place.
run_googletest() {
    "$(run_make "print-$1")" --gtest_brief=1 |
        sed -uE '/: Skipped$/ { N; s/(.*): Skipped\n/SKIPPED \1: / }'
}

run_pg_regress() {
    [[ $(run_make print-with_icu) == yes ]] ||
        echo "SKIPPED sql/icu.sql: $("$PG_CONFIG" --version) was built without ICU"
    run_make installcheck ${REGRESS:+"REGRESS=$REGRESS"} && return
    head -n 200 "$(run_make print-REGRESS_OUT)/regression.diffs"
    return 1
}

(($# > 0)) || usage
cd "$CHECKOUT"
for suite; do
    say "== $suite tests"
    case $suite in
        unit) tally count_googletest run_googletest UNIT_TESTS ;;
        regress) tally count_pg_regress run_pg_regress ;;
        integration) tally count_googletest run_googletest INTEGRATION_TESTS ;;
        fuzz) tally count_pytest scripts/pytest.sh test/fuzz test/suspects/properties_test.py test/docs ;;
        suspects) tally count_pytest scripts/pytest.sh test/suspects/corpus_test.py ;;
        upgrade | pg-upgrade) tally count_pytest scripts/pytest.sh "test/upgrade/${suite/-/_}_test.py" ;;
        report | real | packaging | bench) tally count_pytest scripts/pytest.sh "test/$suite" ;;
        *) usage ;;
    esac
done
report_tally
