// Keys that may be those of entities, each with all that it determines.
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
    // Of rows that agree on the key. A finer key has fewer.
    std::uint64_t pairs = 0;
    // By output: the rows to delete so that the key determines it, unless they are too many.
    std::vector<std::optional<std::uint64_t>> deleted;
    // The columns that would be as good a key, other than copies.
    std::size_t equivalents = 0;
    // Steps whose rows it is known to identify. Their columns need no further evidence.
    std::vector<SourceKey> sources;
};

inline constexpr std::size_t kMaxKeyColumns = 3;

// Those that the query's text suggests, and one for each set of single columns that determine each
// other. None is unique.
std::vector<Candidate> simple_candidates(QueryContext& query, ProfiledTable& sheet,
                                         const std::vector<SourceKey>& source_keys);

// Keys of two or three of these columns that repeat on the level, and determine a further one there
// with `least_bits` of evidence.
std::vector<Candidate> composite_candidates(ProfiledTable& sheet, const RowRelationPtr& level,
                                            std::vector<Position> columns,
                                            const std::vector<Candidate>& simple,
                                            double least_bits);

}  // namespace infine
