#include "core/questions/changes.h"

#include <gtest/gtest.h>

#include <random>

#include "unit/support/model.h"

namespace infine::model {
namespace {

using Rule = std::pair<std::set<std::string>, std::string>;

// A few random rows, on some of the columns a to f in a random order.
struct RandomRun {
    explicit RandomRun(std::mt19937& random) {
        std::ranges::shuffle(columns, random);
        columns.resize(4 + random() % 3);
        options.max_lhs = random() % 3 == 0 ? random() % 3 : SIZE_MAX;
        rows.assign(2 + random() % 5, Tuple(columns.size()));
        for (Tuple& row : rows) {
            std::ranges::generate(row, [&] { return random() % 3; });
        }
        for (const auto& [lhs, rhs] : minimal_dependencies(rows, columns.size(), options)) {
            dependencies.add(lhs, rhs);
            provenance.push_back(random() % 2);
        }
    }

    Run run() const { return {columns, options.max_lhs, dependencies, provenance}; }

    Rule rule(std::size_t index) const {
        Rule named{{}, columns[dependencies.rhs(index)]};
        for (const Position position : dependencies.lhs(index)) {
            named.first.insert(columns[position]);
        }
        return named;
    }

    // Nothing, if the run says nothing of the rule.
    std::optional<bool> satisfies(const Rule& rule) const {
        std::vector<Position> lhs;
        for (std::size_t position = 0; position < columns.size(); ++position) {
            if (rule.first.contains(columns[position])) {
                lhs.push_back(Position(position));
            }
        }
        const auto rhs = std::ranges::find(columns, rule.second);
        if (lhs.size() < rule.first.size() || rhs == columns.end() ||
            lhs.size() > options.max_lhs) {
            return std::nullopt;
        }
        return holds(rows, lhs, Position(rhs - columns.begin()), NullRule::kEqual);
    }

    std::map<Rule, std::uint32_t> minimal() const {
        std::map<Rule, std::uint32_t> rules;
        for (std::size_t index = 0; index < dependencies.size(); ++index) {
            rules[rule(index)] = provenance[index];
        }
        return rules;
    }

    std::vector<std::string> columns{"a", "b", "c", "d", "e", "f"};
    Options options;
    Table rows;
    DependencyList dependencies;
    std::vector<std::uint32_t> provenance;
};

std::map<Rule, std::string_view> by_definition(const RandomRun& before, const RandomRun& now,
                                               bool alike) {
    std::map<Rule, std::string_view> changes;
    const auto minimal_before = before.minimal();
    const auto minimal_now = now.minimal();
    for (const auto& [rule, provenance] : minimal_before) {
        if (minimal_now.contains(rule)) {
            if (alike && minimal_now.at(rule) != provenance) {
                changes[rule] = "moved";
            }
        } else if (const auto still_holds = now.satisfies(rule)) {
            changes[rule] = *still_holds ? "subsumed" : "broken";
        }
    }
    for (const auto& [rule, provenance] : minimal_now) {
        if (const auto held = before.satisfies(rule); held && !minimal_before.contains(rule)) {
            changes[rule] = *held ? "uncovered" : "appeared";
        }
    }
    return changes;
}

TEST(Changes, AgreeWithTheDefinitionOnRandomRuns) {
    for (unsigned seed = 0; seed < 1000; ++seed) {
        std::mt19937 random(seed);
        const RandomRun before(random);
        const RandomRun now(random);
        const bool alike = seed % 2 == 0;
        std::map<Rule, std::string_view> found;
        for (const Change& change : compare_runs(before.run(), now.run(), alike)) {
            const Rule rule = change.previous ? before.rule(*change.previous)
                                              : now.rule(change.current.value_or(0));
            ASSERT_TRUE(found.emplace(rule, name_of(change.kind)).second) << seed;
        }
        ASSERT_EQ(found, by_definition(before, now, alike)) << seed;
    }
}

}  // namespace
}  // namespace infine::model
