// The model's answers about a step that stays in the database.
#include <algorithm>

#include "core/runtime/errors.h"
#include "unit/support/model.h"

namespace infine::model {

bool Database::prepare(StepId step, Columns /*columns*/) {
    if (failing_steps.contains(step)) {
        throw RowError();
    }
    return true;
}

Fingerprint Database::fingerprint(const Tuple& values) const {
    Fingerprint hash = 0;
    for (const Value& value : values) {
        hash = (hash * 8191 + value.value_or(-1) + 2) * 48271 % fingerprint_count;
    }
    return hash;
}

std::map<Tuple, std::vector<std::size_t>> Database::failing_groups(StepId step,
                                                                   const GroupTest& test) const {
    const Table lhs = rows(step, test.lhs);
    const Table rhs = rows(step, test.rhs);
    std::map<Tuple, std::vector<std::size_t>> groups;
    for (std::size_t row = 0; row < lhs.size(); ++row) {
        if (test.nulls == NullRule::kEqual || std::ranges::count(lhs[row], Value()) == 0) {
            groups[lhs[row]].push_back(row);
        }
    }
    std::erase_if(groups, [&](const auto& group) {
        const std::vector<std::size_t>& members = group.second;
        return std::ranges::all_of(members, [&](std::size_t row) {
            return test.rhs.empty() ? row == members[0] : rhs[row] == rhs[members[0]];
        });
    });
    return groups;
}

CodedTable Database::sample(const SampleRequest& request) {
    const Table all = rows(request.step, request.columns);
    std::vector<bool> passes(all.size(), request.filters.empty());
    for (const RowFilter& filter : request.filters) {
        const Table values = rows(request.step, filter.columns);
        for (std::size_t row = 0; row < all.size(); ++row) {
            const Fingerprint hash = fingerprint(values[row]);
            passes[row] = passes[row] || std::ranges::count(filter.fingerprints, hash) > 0 ||
                          (filter.modulus != 0 && hash % filter.modulus == 0);
        }
    }
    Table kept;
    if (const GroupTest* test = request.witnesses_of) {
        const Table rhs = rows(request.step, test->rhs);
        for (const auto& [key, members] : failing_groups(request.step, *test)) {
            std::set<Tuple> seen;
            for (const std::size_t row : members) {
                if (passes[row] && (seen.insert(rhs[row]).second || test->rhs.empty())) {
                    kept.push_back(all[row]);
                }
            }
        }
    } else {
        for (std::size_t row = 0; row < all.size(); ++row) {
            if (passes[row]) {
                kept.push_back(all[row]);
            }
        }
    }
    return encode(kept, std::min(kept.size(), request.max_rows), request.columns.size());
}

bool Database::sorted_pass(const SampleRequest& request, ColumnId anchor,
                           const std::function<void(const CodedTable&)>& visit) {
    ++sorted_passes;
    const Table all = rows(request.step, request.columns);
    const Table anchors = rows(request.step, {&anchor, 1});
    std::map<Fingerprint, Table> groups;
    for (std::size_t row = 0; row < all.size(); ++row) {
        groups[fingerprint(anchors[row])].push_back(all[row]);
    }
    Table stretch;
    for (const auto& [hash, group] : groups) {
        stretch.insert(stretch.end(), group.begin(), group.end());
        if (stretch.size() > 2 * request.max_rows) {
            return false;
        }
        if (stretch.size() >= request.max_rows || hash == groups.rbegin()->first) {
            visit(encode(stretch, stretch.size(), request.columns.size()));
            stretch.clear();
        }
    }
    return true;
}

FoundGroups Database::find_groups(StepId step, const GroupTest& test, std::size_t limit) {
    ++group_queries;
    FoundGroups found;
    for (const auto& [key, members] : failing_groups(step, test)) {
        if (found.fingerprints.size() < limit) {
            found.fingerprints.push_back(fingerprint(key));
            found.rows += members.size();
        }
    }
    return found;
}

std::optional<std::vector<std::uint64_t>> Database::count_values(StepId step,
                                                                 std::span<const ColumnList> sets) {
    ++group_queries;
    std::vector<std::uint64_t> counts;
    for (const ColumnList& set : sets) {
        const Table values = rows(step, set);
        counts.push_back(std::set<Tuple>(values.begin(), values.end()).size());
    }
    return counts;
}

Violations Database::count_violations(StepId step, const GroupTest& test) {
    const Table rhs = rows(step, test.rhs);
    Violations violations;
    for (const auto& [key, members] : failing_groups(step, test)) {
        std::map<Tuple, std::uint64_t> counts;
        std::uint64_t majority = 0;
        for (const std::size_t row : members) {
            majority = std::max(majority, ++counts[rhs[row]]);
        }
        ++violations.groups;
        violations.rows += members.size();
        violations.rows_to_delete += members.size() - (test.rhs.empty() ? 1 : majority);
    }
    return violations;
}

double Database::count_mispredicted(StepId step, const GroupTest& test) {
    const Table rhs = rows(step, test.rhs);
    double misses = 0;
    for (const auto& [key, members] : failing_groups(step, test)) {
        for (const std::size_t row : members) {
            const auto others = std::ranges::count_if(
                members, [&](std::size_t other) { return rhs[other] != rhs[row]; });
            misses += double(others) / double(members.size());
        }
    }
    return misses;
}

}  // namespace infine::model
