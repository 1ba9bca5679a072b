#include "core/questions/report.h"

#include "core/loading/loader.h"
#include "core/profiles/constants.h"
#include "core/provenance/rule_tester.h"
#include "core/relations/violation_counter.h"

namespace infine {
namespace {

std::vector<NearRule> measure_rules(QueryContext& query, const std::vector<Rule>& rules,
                                    std::uint64_t row_count) {
    std::vector<NearRule> found;
    for (const Rule& rule : rules) {
        RuleTester tester(query, rule);
        NearRule near{rule, tester.violations_on(query.plan.root).value(), std::nullopt};
        if (near.violations.groups == 0 ||
            share(near.violations.rows_to_delete, row_count) > kMostErrorOfNearRule) {
            continue;
        }
        if (rule.is_key() && !query.tree.step(query.plan.root).inputs.empty()) {
            const StepId step = tester.blamed().front();
            near.blame = {step, cause_of_break(query, rule, tester, step)};
        }
        found.push_back(std::move(near));
    }
    std::ranges::stable_sort(found, std::greater{}, [](const NearRule& near) {
        return std::pair(near.rule.is_key(), near.violations.rows_to_delete);
    });
    return found;
}

std::size_t columns_below_grain(const EntityModel& model) {
    std::size_t count = 0;
    for (const Entity& entity : std::span(model.entities).subspan(1)) {
        count += entity.columns.size();
    }
    return count;
}

void add_suspects_and_near_rules(QueryContext& query, const EntityModel& model,
                                 double min_confidence, Report& report) {
    const Suspects& suspects = report.suspects.emplace(find_suspects(query, {min_confidence}));
    std::vector<Rule> rules;
    for (const NearKey& key : model.flaws.near_keys) {
        rules.push_back({{key.column}});
    }
    rules.insert(rules.end(), suspects.rules.begin(), suspects.rules.end());
    report.near_rules = measure_rules(query, rules, report.row_count);
    if (suspects.rules.size() > columns_below_grain(model)) {
        EntityModel tolerant = find_entities(query, kErrorOfTolerantEntities);
        if (columns_below_grain(tolerant) > columns_below_grain(model)) {
            report.tolerant_model = std::move(tolerant);
            report.max_error = kErrorOfTolerantEntities;
        }
    }
}

}  // namespace

Report make_report(QueryContext& query, double min_confidence) {
    const LoadedResult view = load_result_for_suspects(query);
    Report report;
    report.row_count = view.rows->row_count();
    report.is_sampled = !view.rows->is_in_memory();
    const EntityModel& model = report.model.emplace(find_entities(query, 0));
    try {
        if (!report.is_sampled) {
            add_suspects_and_near_rules(query, model, min_confidence, report);
        }
    } catch (const LimitExceeded&) {
        report.suspects.reset();
        query.workspace.free_dead_caches();
    }
    report.steps = count_rows_of_steps(query);
    return report;
}

Report make_row_count_report(QueryContext& query) {
    Report report;
    report.steps = count_rows_of_steps(query);
    const std::optional<std::uint64_t> rows = report.steps[query.plan.root].rows;
    report.row_count = rows ? *rows : query.source.count_rows(query.plan.as_written);
    return report;
}

}  // namespace infine
