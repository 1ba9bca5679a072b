// A candidate is a key that may be that of an entity, with all the columns that it determines.
#pragma once

#include "core/entities/sources.h"

namespace infine {

struct Candidate {
    bool determines(Position column) const { return deleted[column].has_value(); }
    bool determines(Positions columns) const {
        return std::ranges::all_of(columns, [&](Position column) { return determines(column); });
    }
    bool is_equivalent_to(const Candidate& other) const {
        return determines(other.key) && other.determines(key);
    }

    Key key;
    std::uint64_t values = 0;
    // The number of pairs of rows that agree on the key. A finer key has fewer.
    std::uint64_t pairs = 0;
    // For each output, the rows to delete so that the key determines it, unless they are too many.
    Vec<std::optional<std::uint64_t>> deleted;
    // The number of other columns that determine the key and that it determines, without copies.
    std::size_t equivalents = 0;
    // The key is known to identify the rows of these steps, so their columns need no evidence.
    std::vector<SourceKey> sources;
};

inline constexpr std::size_t kMaxKeyColumns = 3;

// Returns the keys that the catalog and the query suggest, and the best of each set of single
// columns that determine each other. No candidate is unique, and none is a measure.
std::vector<Candidate> simple_candidates(QueryContext& query, ProfiledTable& table,
                                         const std::vector<SourceKey>& source_keys);

// Returns the keys of two or three of `columns` that repeat on the projection, and really determine
// another of `columns` there.
std::vector<Candidate> composite_candidates(ProfiledTable& table, const RowRelationPtr& projection,
                                            std::vector<Position> columns,
                                            const std::vector<Candidate>& simple);

}  // namespace infine
