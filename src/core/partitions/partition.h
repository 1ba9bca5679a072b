// A stripped partition lists the clusters of rows that agree on some columns, without the clusters
// of one row. A dependency holds exactly when every cluster of its left side agrees on its right
// side. The idea comes from TANE (Huhtala et al., 1999).
#pragma once

#include <cassert>
#include <cstddef>
#include <span>

#include "core/model/options.h"
#include "core/partitions/rows.h"
#include "core/runtime/interrupts.h"

namespace infine {

struct Partition {
    // The clusters' rows lie one cluster after another. There may be spare room at the end.
    Rows rows;
    // Cluster i ends at ends[i] in `rows`, and has at least two rows.
    Rows ends;

    // Returns the partition by no column, which has all rows in one cluster.
    static Partition whole(std::size_t row_count);
    static Partition by_column(const CodedColumn& column, NullRule nulls);

    bool empty() const { return ends.empty(); }
    std::size_t bytes() const { return (rows.capacity() + ends.capacity()) * sizeof(Row); }
    // Returns the number of rows in clusters.
    std::size_t size() const { return start_of(ends.size()); }
    Row start_of(std::size_t index) const { return index == 0 ? 0 : ends[index - 1]; }
    std::span<const Row> cluster(std::size_t index) const {
        assert(index < ends.size());
        return {rows.data() + start_of(index), ends[index] - start_of(index)};
    }
};

// Calls `search` on each cluster, until `found` has enough counterexamples.
template <typename Search>
void search_clusters(const Partition& partition, const Counterexamples& found, Search search) {
    // After the first counterexample, the search for more is limited to this many rows.
    constexpr std::size_t kRowsAfterFirstConflict = 256;
    std::size_t rows_since_first = 0;
    for (std::size_t index = 0; index < partition.ends.size(); ++index) {
        const std::span<const Row> cluster = partition.cluster(index);
        search(cluster);
        if (!found.empty()) {
            rows_since_first += cluster.size();
            if (found.full() || rows_since_first > kRowsAfterFirstConflict) {
                return;
            }
        }
    }
}

// Returns pairs of rows in one cluster that differ on `rhs`.
Counterexamples find_conflicts(const Partition& partition, const CodedColumn& rhs);

// Returns a pair of rows that agree on `lhs` and differ on `rhs`, if any. No partition is built.
Counterexamples find_conflicts(const CodedColumn& lhs, const CodedColumn& rhs, NullRule nulls);

// Returns a pair of rows that differ on `column`, unless the column is constant.
Counterexamples find_unequal_pair(const CodedColumn& column);

}  // namespace infine
