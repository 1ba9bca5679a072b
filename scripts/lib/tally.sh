# shellcheck shell=bash
# Adds up the results of several test programs.

passed=0
failed=0
skipped=
output=$(mktemp)
trap 'rm -f "$output"' EXIT

# tally COUNTER COMMAND...
# Runs COMMAND. COUNTER reads what it printed, and prints "PASSED FAILED".
tally() {
    local counter=$1 status=0 its_passed its_failed
    shift
    "$@" 2>&1 | tee "$output" || status=$?
    read -r its_passed its_failed < <("$counter" <"$output")
    # A program that crashes, or that runs nothing, reports no failure of its own.
    if ((its_failed == 0 && (status != 0 || its_passed == 0))); then
        say "Failed, with status $status: $*"
        its_failed=1
    fi
    skipped+=$(grep -a '^SKIPPED ' "$output" || true)$'\n'
    passed=$((passed + its_passed))
    failed=$((failed + its_failed))
}

# Prints the lines that began with SKIPPED and then the totals, and fails if any test did.
report_tally() {
    if [[ $skipped == *SKIPPED* ]]; then
        echo '== Skipped tests'
        grep . <<<"$skipped" | sort -u
    fi
    echo "$passed passed, $failed failed"
    ((failed == 0))
}
