// Most left sides are nearly keys. For these, one query finds the duplicate groups of some common
// part of them: the groups with several rows. With those rows in the sample, its verdict on every
// such left side is exact. Where the rows are on this server, a sorted pass does that for one
// column.
#include <algorithm>
#include <utility>

#include "core/database/prover.h"

namespace infine {
namespace {

// A sorted pass costs about as much as testing this many left sides.
constexpr std::size_t kFewestForSortedPass = 3;

}  // namespace

// The column that the most left sides determine, if its groups fit in a fetch.
std::optional<ColumnId> Prover::best_anchor(const Candidates& open) {
    if (open.size() < kFewestForSortedPass || is_foreign()) {
        return std::nullopt;
    }
    std::map<ColumnId, std::size_t> decided;
    for (const auto& [lhs, rhs] : open) {
        check_for_interrupts();
        for (const ColumnId column : sampled_agreeing(lhs)) {
            ++decided[column];
        }
    }
    std::optional<ColumnId> best;
    for (const auto& [column, count] : decided) {
        const double group_rows = step_rows() / sample_.code_limit(column);
        if (count >= kFewestForSortedPass && (!best || count > decided[*best]) &&
            2 * group_rows <= double(sample_.fetch_rows()) && !contains(anchors_, column)) {
            best = column;
        }
    }
    return best;
}

// Decides as many left sides as one fetch has room for.
void Prover::fetch_duplicates(const Candidates& open) {
    std::vector<ColumnList> wanted;
    for (const auto& [lhs, rhs] : open) {
        check_for_interrupts();
        wanted.push_back(sampled_agreeing(lhs));
    }
    std::vector<RowFilter> filters;
    std::vector<Sample::DuplicateGroups> duplicates;
    // Most groups have two rows.
    std::size_t room = sample_.fetch_rows() * 2 / 5;
    while (!wanted.empty() && room >= sample_.fetch_rows() / 4) {
        ColumnList near_key = widest_near_key(wanted.front(), wanted);
        std::erase_if(wanted, [&](Columns columns) { return contains_all(columns, near_key); });
        // A left side determines the NULLs of a near-key too, whatever the rule.
        FoundGroups groups = find_groups(step_, {near_key, {}, NullRule::kEqual}, room + 1);
        filters.push_back({near_key, std::move(groups.fingerprints)});
        Vec<Fingerprint>& found = filters.back().fingerprints;
        if (found.size() > room) {
            found.resize(std::min(found.size(), room / 2 + 1));
            crowded_.push_back(std::move(near_key));
            break;
        }
        room -= found.size();
        duplicates.push_back({std::move(near_key), groups.rows});
    }
    if (!sample_.fetch_groups(filters, duplicates)) {
        for (const Sample::DuplicateGroups& groups : duplicates) {
            crowded_.push_back(groups.columns);
        }
    }
}

// Drops columns for as long as few rows repeat, each time the one that lets it decide the most.
ColumnList Prover::widest_near_key(ColumnList near_key, std::span<const ColumnList> wanted) {
    for (;;) {
        std::optional<ColumnList> best;
        std::pair<std::ptrdiff_t, double> best_merit;
        for (const ColumnId dropped : near_key) {
            check_for_interrupts();
            ColumnList smaller = near_key;
            std::erase(smaller, dropped);
            if (const std::optional<double> repeated = repeated_if_few(smaller)) {
                const std::pair merit{
                    std::ranges::count_if(
                        wanted, [&](Columns columns) { return contains_all(columns, smaller); }),
                    -*repeated};
                if (!best || merit > best_merit) {
                    best = std::move(smaller);
                    best_merit = merit;
                }
            }
        }
        if (!best) {
            return near_key;
        }
        near_key = std::move(*best);
    }
}

ColumnList Prover::sampled_agreeing(Columns lhs) const {
    ColumnList columns = implications_.agreeing(lhs);
    std::erase_if(columns, [&](ColumnId column) { return !contains(sample_.columns(), column); });
    std::ranges::sort(columns);
    return columns;
}

bool Prover::is_near_key(Columns lhs) {
    check_for_interrupts();
    return sample_.has_slices() && repeated_if_few(sampled_agreeing(lhs)).has_value();
}

std::optional<double> Prover::repeated_if_few(Columns columns) {
    if (std::ranges::any_of(crowded_,
                            [&](Columns known) { return contains_all(known, columns); })) {
        return std::nullopt;
    }
    const double repeated = sample_.estimate_repeated_rows(columns, step_rows());
    return repeated <= double(sample_.fetch_rows()) / 2 ? std::optional(repeated) : std::nullopt;
}

}  // namespace infine
