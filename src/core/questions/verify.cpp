#include "core/questions/verify.h"

#include <algorithm>
#include <cassert>
#include <set>

namespace infine {
namespace {

// The rules are confirmed together, so that rules with one left side share a database query.
std::vector<bool> which_hold(QueryContext& query, const LoadedResult& view, Positions outputs,
                             const std::vector<ToleratedRule>& rules) {
    assert(std::ranges::is_sorted(outputs));
    const auto column_of = [&](Position output) {
        return view.columns[std::ranges::lower_bound(outputs, output) - outputs.begin()];
    };
    return until_confirmed(*view.rows, [&] {
        std::vector<bool> holding;
        for (const auto& [rule, max_error] : rules) {
            check_for_interrupts();
            ColumnList lhs;
            std::ranges::transform(rule.lhs, std::back_inserter(lhs), column_of);
            holding.push_back(rule.is_key()
                                  ? view.rows->find_repeats(query.workspace, lhs).empty()
                                  : view.rows->holds(query.workspace, lhs, column_of(rule.rhs)));
        }
        return holding;
    });
}

RuleVerdict measure_failing(QueryContext& query, const ToleratedRule& asked, std::uint64_t rows) {
    RuleTester tester(query, asked.rule);
    RuleVerdict verdict;
    verdict.violations = tester.violations_on(query.plan.root).value();
    verdict.error = share(verdict.violations.rows_to_delete, rows);
    if (verdict.error > asked.max_error) {
        const StepId step = tester.blamed().front();
        verdict.blame = {step, cause_of_break(query, asked.rule, tester, step)};
    }
    return verdict;
}

}  // namespace

Verification verify(QueryContext& query, const std::vector<ToleratedRule>& rules) {
    std::set<Position> used;
    std::vector<Rule> expected;
    for (const ToleratedRule& asked : rules) {
        expected.push_back(asked.rule);
        std::ranges::copy(asked.rule.outputs(), std::inserter(used, used.end()));
    }
    const std::vector<Position> outputs(used.begin(), used.end());
    query.loader.expect(expected);
    const LoadedResult view = load_result(query.tree, query.loader, outputs);
    Verification verification;
    verification.is_result_empty =
        view.rows->has_fewer_than_two_rows() && view.rows->row_count() == 0;
    const std::vector<bool> holding = which_hold(query, view, outputs, rules);
    for (std::size_t index = 0; index < rules.size(); ++index) {
        verification.verdicts.push_back(
            holding[index] ? RuleVerdict()
                           : measure_failing(query, rules[index], view.rows->row_count()));
    }
    return verification;
}

}  // namespace infine
