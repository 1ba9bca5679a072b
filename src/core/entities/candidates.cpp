#include "core/entities/candidates.h"

#include <map>
#include <set>
#include <utility>

#include "core/entities/level.h"
#include "core/relations/violation_counter.h"
#include "core/search/lattice_walk.h"

namespace infine {
namespace {

// A composite key has at most this share of its level's things as values.
constexpr double kMostValuesPerThing = 0.75;
// The columns among which keys of two, and of three, are sought. Counting errors costs far more.
constexpr std::array<std::size_t, 2> kExactWidths = {256, 24};
constexpr std::array<std::size_t, 2> kApproximateWidths = {24, 10};
constexpr std::size_t kMostCompositesPerLevel = 32;
// With less, a part of the key nearly does the job, and the rest only covers up its exceptions.
constexpr double kLeastBitsPerRepeat = 0.25;

Candidate candidate_for(ProfiledTable& sheet, const Key& key) {
    const std::shared_ptr<const Partition> partition = sheet.partition(key);
    Candidate candidate;
    candidate.key = key;
    candidate.values = sheet.count_values(*partition);
    for_each_index(partition->ends.size(), [&](std::size_t index) {
        const std::uint64_t size = partition->cluster(index).size();
        candidate.pairs += size * (size - 1) / 2;
    });
    for (Position column = 0; column < sheet.width(); ++column) {
        const bool is_trivial = has_position(key, column) || sheet.is_constant(column);
        candidate.deleted.push_back(is_trivial ? 0 : sheet.deleted(*partition, column));
    }
    sheet.whole().confirm(key, candidate.deleted);
    return candidate;
}

// A few repeated keys are faults in a table, and do not make it something else.
bool identifies_rows(QueryContext& query, const SourceKey& key) {
    constexpr double kMostRepeated = 0.1;
    try {
        const StepRelationPtr rows = query.loader.load(key.step, key.columns);
        const Violations repeats = count_violations(query.workspace, rows, key.columns, kWholeRow);
        return share(repeats.rows_to_delete, rows->row_count()) <= kMostRepeated;
    } catch (const RowError&) {
        return false;
    }
}

// Where the key itself is not shown, a column of its step that is as good.
Key shown_key(const PlanIndex& tree, ProfiledTable& sheet, const SourceKey& key) {
    const auto is_there = [&](ColumnId column) { return sheet.rows()->has(column); };
    if (!key.outputs.empty() || !std::ranges::all_of(key.columns, is_there)) {
        return key.outputs;
    }
    const auto hidden = sheet.rows()->partition(sheet.workspace(), key.columns);
    for (const Position column : sheet.varying_columns()) {
        if (tree.column_of(key.step, column) != kNoColumn &&
            sheet.facts(column).values == sheet.count_values(*hidden) &&
            sheet.deleted(*hidden, column)) {
            return {column};
        }
    }
    return {};
}

void add_source_candidate(QueryContext& query, ProfiledTable& sheet, const SourceKey& source,
                          std::vector<Candidate>& found) {
    const Key key = shown_key(query.tree, sheet, source);
    if (key.empty() || key.size() > kMaxKeyColumns || sheet.partition(key)->empty() ||
        std::ranges::all_of(key, [&](Position at) { return sheet.is_constant(at); })) {
        return;
    }
    const auto same = std::ranges::find(found, key, &Candidate::key);
    Candidate candidate = same == found.end() ? candidate_for(sheet, key) : *same;
    const auto is_explained = [&](Position output) {
        return query.tree.column_of(source.step, output) == kNoColumn ||
               candidate.determines(output);
    };
    if (!std::ranges::all_of(query.tree.all_outputs(), is_explained) ||
        !(source.is_declared || identifies_rows(query, source))) {
        return;
    }
    const auto twin = std::ranges::find_if(
        found, [&](const Candidate& known) { return known.is_equivalent_to(candidate); });
    (twin == found.end() ? found.emplace_back(std::move(candidate)) : *twin)
        .sources.push_back(source);
}

// Replaces each column by the coarsest that it determines and that does as well.
Key coarsened(ProfiledTable& sheet, Key key, Position rhs, const std::vector<Candidate>& simple) {
    for (Position& column : key) {
        const auto finer = std::ranges::find(simple, Key{column}, &Candidate::key);
        for (const Candidate& coarser : simple) {
            const Position other = coarser.key[0];
            if (finer != simple.end() && coarser.key.size() == 1 && other != rhs &&
                finer->determines(other) && !has_position(key, other) &&
                sheet.facts(other).pairs > sheet.facts(column).pairs) {
                const Position before = std::exchange(column, other);
                column = sheet.deleted(*sheet.partition(key), rhs) ? other : before;
            }
        }
    }
    std::ranges::sort(key);
    return key;
}

}  // namespace

std::vector<Candidate> simple_candidates(QueryContext& query, ProfiledTable& sheet,
                                         const std::vector<SourceKey>& source_keys) {
    std::vector<Candidate> found;
    for (const SourceKey& source : source_keys) {
        add_source_candidate(query, sheet, source, found);
    }
    for (const Position column : sheet.varying_columns()) {
        const std::shared_ptr<const Partition> partition = sheet.partition({&column, 1});
        if (partition->empty() || sheet.is_nearly_constant(column)) {
            continue;
        }
        const auto twin = std::ranges::find_if(found, [&](const Candidate& known) {
            return known.key.size() == 1 && known.determines(column) &&
                   sheet.deleted(*partition, known.key[0]);
        });
        if (twin == found.end()) {
            found.push_back(candidate_for(sheet, {column}));
        } else if (!sheet.are_copies(twin->key[0], column)) {
            ++twin->equivalents;
        }
    }
    return found;
}

std::vector<Candidate> composite_candidates(ProfiledTable& sheet, const RowRelationPtr& level,
                                            std::vector<Position> columns,
                                            const std::vector<Candidate>& simple,
                                            double least_bits) {
    const std::uint64_t things = level->row_count();
    const auto most_values = std::uint64_t(kMostValuesPerThing * double(things));
    std::erase_if(columns, [&](Position column) {
        return sheet.facts(column).values > most_values ||
               std::ranges::find(simple, Key{column}, &Candidate::key) == simple.end();
    });
    const auto is_better = [&](const Key& a, const Key& b) { return sheet.is_better_key(a, b); };
    std::map<Key, std::set<Position>, decltype(is_better)> holding(is_better);
    for (std::size_t size = 2; size <= kMaxKeyColumns && columns.size() > size; ++size) {
        const auto& widths = sheet.max_deleted() == 0 ? kExactWidths : kApproximateWidths;
        columns.resize(std::min(columns.size(), widths.at(size - 2)));
        const auto visit = [&](Positions lhs, Position rhs, const Partition& partition) {
            if (lhs.size() == size &&
                things - partition.size() + partition.ends.size() <= most_values) {
                Key key;
                std::ranges::transform(lhs, std::back_inserter(key),
                                       [&](Position at) { return columns[at]; });
                std::ranges::sort(key);
                holding[key].insert(columns[rhs]);
                // Only the best are kept, so the choice does not depend on the order of the visits.
                if (holding.size() > kMostCompositesPerLevel) {
                    holding.erase(std::prev(holding.end()));
                }
            }
        };
        walk_lattice(sheet.workspace(), {level, {}, things}, sheet.ids(columns), size,
                     rows_within(sheet.max_error(), things), visit);
    }
    std::set<Key> keys;
    for (const auto& [key, determined] : holding) {
        for (const Position rhs : determined) {
            const Evidence evidence =
                evidence_for(sheet.workspace(), *level, sheet.ids(key), sheet.id(rhs));
            if (evidence.bits >=
                std::max(least_bits, kLeastBitsPerRepeat * double(evidence.repeats))) {
                keys.insert(coarsened(sheet, key, rhs, simple));
            }
        }
    }
    std::vector<Candidate> found;
    for (const Key& key : keys) {
        found.push_back(candidate_for(sheet, key));
    }
    return found;
}

}  // namespace infine
