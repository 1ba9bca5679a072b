// Stripped partitions: the clusters of rows that agree on some columns, without the lone rows.
#pragma once

#include <cstddef>
#include <span>

#include "core/model/options.h"
#include "core/partitions/rows.h"
#include "core/runtime/interrupts.h"

namespace infine {

struct Partition {
    // One cluster after another. There may be room to spare at the end.
    Rows rows;
    // Where each cluster ends in `rows`.
    Rows ends;

    // All rows in one cluster: the partition by no column.
    static Partition whole(std::size_t row_count);
    static Partition by_column(const CodedColumn& column, NullRule nulls);

    bool empty() const { return ends.empty(); }
    std::size_t bytes() const { return (rows.capacity() + ends.capacity()) * sizeof(Row); }
    // The number of rows in clusters.
    std::size_t size() const { return start_of(ends.size()); }
    Row start_of(std::size_t index) const { return index == 0 ? 0 : ends[index - 1]; }
    std::span<const Row> cluster(std::size_t index) const {
        return {rows.data() + start_of(index), ends[index] - start_of(index)};
    }
};

// Visits the clusters until `found` has enough.
template <typename Search>
void search_clusters(const Partition& partition, const Counterexamples& found, Search search) {
    // After its first find, a search for more counterexamples goes on only for so many rows.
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

// Pairs in one cluster that differ on `rhs`.
Counterexamples find_conflicts(const Partition& partition, const CodedColumn& rhs);

// Pairs that agree on the one column `lhs` and differ on `rhs`. It needs no partition.
Counterexamples find_conflicts(const CodedColumn& lhs, const CodedColumn& rhs, NullRule nulls);

// A pair that differs on `column`, unless it is constant.
Counterexamples find_difference(const CodedColumn& column);

}  // namespace infine
