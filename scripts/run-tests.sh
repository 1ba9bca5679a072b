#!/usr/bin/env bash
# Runs test suites that are already built, and ends with "N passed, N failed".
#
#   run-tests.sh SUITE...   where a suite is unit, regress, integration, fuzz, upgrade, pg-upgrade,
#                           packaging or bench
#
# The suites regress, integration, fuzz, upgrade and pg-upgrade use the server that PGHOST names.
# GTEST_FILTER and REGRESS select tests.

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

count_python() {
    awk '/^[0-9]+ passed, [0-9]+ failed$/ { if ($3 == 0) passed++; else failed++ }
         END { print passed + 0, failed + 0 }'
}

run_googletest() {
    "$(run_make "print-$1")" --gtest_brief=1
}

run_pg_regress() {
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
        fuzz)
            tally count_python python3 -B test/fuzz/fuzz.py --cases 500
            tally count_python python3 -B test/fuzz/fuzz.py --cases 300 --questions
            tally count_python python3 -B test/fuzz/fuzz.py --cases 80 --large
            tally count_python python3 -B test/fuzz/steps.py --cases 400
            tally count_python env PGOPTIONS='-c infine.provenance=all' python3 -B test/fuzz/fuzz.py --cases 400
            tally count_python python3 -B test/fuzz/snowflakes.py --cases 15
            tally count_python python3 -B test/fuzz/round_trips.py --cases 60
            # So small a sample leaves nearly everything to be proved in SQL.
            in_database='-c infine.strategy=database -c infine.sample_rows=4'
            tally count_python env PGOPTIONS="$in_database" python3 -B test/fuzz/fuzz.py --cases 300
            tally count_python env PGOPTIONS="$in_database" python3 -B test/fuzz/fuzz.py --cases 150 --questions
            tally count_python env PGOPTIONS="$in_database" python3 -B test/fuzz/steps.py --cases 100
            tally count_python python3 -B test/fuzz/tpch.py
            if [[ $(psql -XAtc "SELECT count(*) FROM pg_available_extensions WHERE name = 'citus'") == 1 ]]; then
                tally count_python python3 -B test/fuzz/citus.py --cases 100
                tally count_python python3 -B test/fuzz/citus_faults.py
            else
                say 'The tests on Citus were skipped: it is not installed.'
            fi
            tally count_python python3 -B test/docs/manual.py
            ;;
        upgrade) tally count_python python3 -B test/upgrade/upgrade_test.py ;;
        pg-upgrade) tally count_python python3 -B test/upgrade/pg_upgrade_test.py ;;
        packaging)
            tally count_python python3 -B test/packaging/packaging_test.py
            tally count_python python3 -B test/packaging/apt_test.py
            ;;
        bench) tally count_python python3 -B test/bench/bench_test.py ;;
        *) usage ;;
    esac
done
report_tally
