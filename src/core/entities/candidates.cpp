#include "core/entities/candidates.h"

#include <map>
#include <set>
#include <utility>

#include "core/entities/projections.h"
#include "core/profiles/constants.h"
#include "core/relations/violation_counter.h"
#include "core/search/lattice_walk.h"

namespace infine {
namespace {

Candidate candidate_for(ProfiledTable& table, const Key& key) {
    const std::shared_ptr<const Partition> partition = table.partition(key);
    Candidate candidate;
    candidate.key = key;
    candidate.values = table.count_values(*partition);
    for_each_index(partition->ends.size(), [&](std::size_t index) {
        const std::uint64_t size = partition->cluster(index).size();
        candidate.pairs += size * (size - 1) / 2;
    });
    for (Position column = 0; column < table.width(); ++column) {
        const bool is_trivial = has_position(key, column) || table.is_constant(column);
        candidate.deleted.push_back(is_trivial ? 0 : table.deleted(*partition, column));
    }
    table.whole().confirm(key, candidate.deleted);
    return candidate;
}

// A few repeated keys are faults in a table, and do not make it something else.
bool identifies_rows(QueryContext& query, const SourceKey& key) {
    try {
        const StepRelationPtr rows = query.loader.load(key.step, key.columns);
        const Violations repeats = count_violations(query.workspace, rows, key.columns, kWholeRow);
        return share(repeats.rows_to_delete, rows->row_count()) <= kMostRepeatsOfKey;
    } catch (const RowError&) {
        return false;
    }
}

// Returns the key's outputs. If the result does not show the key, a column of its step that is
// equivalent to it takes its place.
Key shown_key(const PlanIndex& tree, ProfiledTable& table, const SourceKey& key) {
    const auto is_there = [&](ColumnId column) { return table.rows()->has(column); };
    if (!key.outputs.empty() || !std::ranges::all_of(key.columns, is_there)) {
        return key.outputs;
    }
    const auto hidden = table.rows()->partition(table.workspace(), key.columns);
    for (const Position column : table.varying_columns()) {
        if (tree.column_of(key.step, column) != kNoColumn && table.may_be_key(column) &&
            table.profile(column).values == table.count_values(*hidden) &&
            table.deleted(*hidden, column)) {
            return {column};
        }
    }
    return {};
}

void add_source_candidate(QueryContext& query, ProfiledTable& table, const SourceKey& source,
                          std::vector<Candidate>& found) {
    const Key key = shown_key(query.tree, table, source);
    if (key.empty() || key.size() > kMaxKeyColumns || table.partition(key)->empty() ||
        std::ranges::all_of(key, [&](Position at) { return table.is_constant(at); })) {
        return;
    }
    const auto same = std::ranges::find(found, key, &Candidate::key);
    Candidate candidate = same == found.end() ? candidate_for(table, key) : *same;
    const auto is_explained = [&](Position output) {
        return query.tree.column_of(source.step, output) == kNoColumn ||
               candidate.determines(output);
    };
    if (!std::ranges::all_of(query.tree.all_outputs(), is_explained) ||
        !(source.is_declared() || identifies_rows(query, source))) {
        return;
    }
    const auto twin = std::ranges::find_if(
        found, [&](const Candidate& known) { return known.is_equivalent_to(candidate); });
    (twin == found.end() ? found.emplace_back(std::move(candidate)) : *twin)
        .sources.push_back(source);
}

// Replaces each column by the coarsest that it determines, if the key then has clearly fewer values
// and still determines `rhs`.
Key coarsened(ProfiledTable& table, Key key, Position rhs, const std::vector<Candidate>& simple) {
    for (Position& column : key) {
        const auto finer = std::ranges::find(simple, Key{column}, &Candidate::key);
        for (const Candidate& coarser : simple) {
            const Position other = coarser.key[0];
            if (finer != simple.end() && coarser.key.size() == 1 && other != rhs &&
                finer->determines(other) && !has_position(key, other) &&
                table.profile(other).pairs > table.profile(column).pairs) {
                const auto values = double(table.count_values(*table.partition(key)));
                const Position before = std::exchange(column, other);
                const std::shared_ptr<const Partition> groups = table.partition(key);
                const bool is_coarser =
                    kNearlyAsManyValues * double(table.count_values(*groups)) < values;
                column = is_coarser && table.deleted(*groups, rhs) ? other : before;
            }
        }
    }
    std::ranges::sort(key);
    return key;
}

}  // namespace

std::vector<Candidate> simple_candidates(QueryContext& query, ProfiledTable& table,
                                         const std::vector<SourceKey>& source_keys) {
    std::vector<Candidate> found;
    for (const SourceKey& source : source_keys) {
        add_source_candidate(query, table, source, found);
    }
    for (const Position column : table.varying_columns()) {
        if (!table.may_be_key(column) || table.is_nearly_constant(column)) {
            continue;
        }
        const std::shared_ptr<const Partition> partition = table.partition({&column, 1});
        if (partition->empty()) {
            continue;
        }
        const auto twin = std::ranges::find_if(found, [&](const Candidate& known) {
            return known.key.size() == 1 && known.determines(column) &&
                   table.deleted(*partition, known.key[0]);
        });
        if (twin == found.end()) {
            found.push_back(candidate_for(table, {column}));
        } else if (!table.are_copies(twin->key[0], column)) {
            ++twin->equivalents;
        }
    }
    for (Candidate& candidate : found) {
        for (Position column = 0; column < table.width(); ++column) {
            const bool is_equivalent = !table.may_be_key(column) && candidate.determines(column) &&
                                       table.profile(column).values == candidate.values;
            candidate.equivalents += is_equivalent ? 1 : 0;
        }
    }
    return found;
}

std::vector<Candidate> composite_candidates(ProfiledTable& table, const RowRelationPtr& projection,
                                            std::vector<Position> columns,
                                            const std::vector<Candidate>& simple) {
    const std::uint64_t rows = projection->row_count();
    const auto most_values = std::uint64_t(kMostValuesPerRow * double(rows));
    const RuleSelector selector = table.selector();
    std::erase_if(columns, [&](Position column) {
        return table.profile(column).values > most_values || table.is_nearly_constant(column) ||
               (table.may_be_key(column) &&
                std::ranges::find(simple, Key{column}, &Candidate::key) == simple.end());
    });
    const auto key_columns = std::size_t(
        std::ranges::count_if(columns, [&](Position column) { return table.may_be_key(column); }));
    const auto is_better = [&](const Key& a, const Key& b) { return table.is_better_key(a, b); };
    std::map<Key, std::set<Position>, decltype(is_better)> holding(is_better);
    for (std::size_t size = 2;
         size <= std::min(kMaxKeyColumns, key_columns) && columns.size() > size; ++size) {
        const auto& widths =
            table.max_deleted() == 0 ? kCompositeWidths : kCompositeWidthsWithErrors;
        columns.resize(std::min(columns.size(), widths.at(size - 2)));
        const auto visit = [&](Positions lhs, Position rhs, const Partition& partition) {
            if (lhs.size() < size ||
                rows - partition.size() + partition.ends.size() > most_values) {
                return;
            }
            Key key;
            std::ranges::transform(lhs, std::back_inserter(key),
                                   [&](Position at) { return columns[at]; });
            std::ranges::sort(key);
            if (selector.may_be_key(key)) {
                holding[key].insert(columns[rhs]);
            }
            // Only the best are kept, so the choice does not depend on the order of the visits.
            if (holding.size() > kMostComposites) {
                holding.erase(std::prev(holding.end()));
            }
        };
        walk_lattice(table.workspace(), {projection, {}, rows}, table.ids(columns), size,
                     rows_within(table.max_error(), rows), visit);
    }
    std::set<Key> keys;
    for (const auto& [key, determined] : holding) {
        const KeyGroups groups(table, *projection, key);
        std::vector<Position> real;
        bool is_strong = false;
        for (const Position rhs : determined) {
            const Fit fit = groups.fit(projection->column(table.workspace(), table.id(rhs)));
            if (selector.is_real(key, fit)) {
                real.push_back(rhs);
                is_strong |= fit.bits >= kLeastBitsPerRepeat * double(fit.repeats);
            }
        }
        // Where a part of the key nearly determines a column, the rest may only cover up wrong
        // cells. If the same rows differ in several columns, they are two things with one name.
        if (is_strong || real.size() > 1) {
            for (const Position rhs : real) {
                keys.insert(coarsened(table, key, rhs, simple));
            }
        }
    }
    std::vector<Candidate> found;
    for (const Key& key : keys) {
        found.push_back(candidate_for(table, key));
    }
    return found;
}

}  // namespace infine
