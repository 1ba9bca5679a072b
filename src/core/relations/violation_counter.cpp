#include "core/relations/violation_counter.h"

#include <algorithm>
#include <utility>

namespace infine {

LeftSideCounts ViolationCounter::count_left(const Partition& partition, Columns lhs) const {
    const RowRelation& listed = *rows_.rows;
    if (rows_.weights.empty()) {
        return {partition.size(), rows_.total - partition.size() + partition.ends.size()};
    }
    std::vector<const CodedColumn*> nullable;
    for (const ColumnId id : listed.context().nulls == NullRule::kDistinct ? lhs : Columns()) {
        nullable.push_back(listed.column(workspace_, id).get());
    }
    // First as if no two rows were in one cluster.
    LeftSideCounts counts;
    Pacer pacer;
    for (std::size_t row = 0; row < rows_.weights.size(); ++row) {
        pacer.advance(1 + nullable.size());
        const std::uint64_t weight = rows_.weights[row];
        const bool agrees_with_none = std::ranges::any_of(
            nullable, [&](const CodedColumn* column) { return column->codes[row] == kNullCode; });
        counts.values += agrees_with_none ? weight : 1;
        counts.repeated_rows += agrees_with_none || weight == 1 ? 0 : weight;
    }
    for_each_index(partition.size(), [&](std::size_t at) {
        counts.repeated_rows += rows_.weights[partition.rows[at]] == 1 ? 1 : 0;
    });
    counts.values -= partition.size() - partition.ends.size();
    return counts;
}

Violations ViolationCounter::count_repeats(const Partition& partition, Columns lhs,
                                           NullRule nulls) {
    std::vector<const CodedColumn*> nullable;
    for (const ColumnId id : nulls == NullRule::kDistinct ? lhs : Columns()) {
        nullable.push_back(rows_.rows->column(workspace_, id).get());
    }
    Violations violations;
    const auto add_group = [&](Row member, std::uint64_t size) {
        pacer_.advance(1 + nullable.size());
        const auto is_null = [&](const CodedColumn* column) {
            return column->codes[member] == kNullCode;
        };
        if (size > 1 && std::ranges::none_of(nullable, is_null)) {
            ++violations.groups;
            violations.rows += size;
        }
    };
    Vec<bool> is_clustered(rows_.weights.size());
    for (std::size_t index = 0; index < partition.ends.size(); ++index) {
        const std::span<const Row> cluster = partition.cluster(index);
        std::uint64_t size = cluster.size();
        pacer_.for_each(rows_.weights.empty() ? 0 : cluster.size(), [&](std::size_t at) {
            size += rows_.weights[cluster[at]] - 1;
            is_clustered[cluster[at]] = true;
        });
        add_group(cluster[0], size);
    }
    for (std::size_t row = 0; row < rows_.weights.size(); ++row) {
        add_group(Row(row), is_clustered[row] ? 0 : rows_.weights[row]);
    }
    violations.rows_to_delete = violations.rows - violations.groups;
    return violations;
}

void ViolationCounter::make_room_for(const CodedColumn& column) {
    if (rows_by_code_.size() < column.code_limit) {
        extend(rows_by_code_, column.code_limit - rows_by_code_.size());
    }
}

std::uint64_t ViolationCounter::rows_to_delete(const Partition& partition, ClusterRange clusters,
                                               const CodedColumn& rhs, std::uint64_t most) {
    make_room_for(rhs);
    const Codes::Reader codes = rhs.codes.reader();
    std::uint64_t* counts = rows_by_code_.data();
    std::uint64_t deleted = 0;
    for (std::size_t index = clusters.begin; index < clusters.end && deleted <= most; ++index) {
        const std::span<const Row> cluster = partition.cluster(index);
        if (cluster.size() == 2 && rows_.weights.empty()) {
            pacer_.advance();
            deleted += codes[cluster[0]] != codes[cluster[1]] ? 1 : 0;
            continue;
        }
        std::uint64_t size = 0;
        std::uint64_t majority = 0;
        pacer_.for_each(cluster.size(), [&](std::size_t at) {
            const std::uint64_t weight = rows_.weight(cluster[at]);
            majority = std::max(majority, counts[codes[cluster[at]]] += weight);
            size += weight;
        });
        deleted += size - majority;
        pacer_.for_each(majority == size ? 1 : cluster.size(),
                        [&](std::size_t at) { counts[codes[cluster[at]]] = 0; });
    }
    return deleted;
}

RightSideCounts ViolationCounter::count_right(const Partition& partition, ColumnId rhs) {
    const CodedColumn& column = *rows_.rows->column(workspace_, rhs);
    make_room_for(column);
    Violations violations;
    double mispredicted = 0;
    for (std::size_t index = 0; index < partition.ends.size(); ++index) {
        const std::span<const Row> cluster = partition.cluster(index);
        std::uint64_t size = 0;
        pacer_.for_each(cluster.size(), [&](std::size_t at) {
            rows_by_code_[column.codes[cluster[at]]] += rows_.weight(cluster[at]);
            size += rows_.weight(cluster[at]);
        });
        std::uint64_t majority = 0;
        double differing_pairs = 0;
        pacer_.for_each(cluster.size(), [&](std::size_t at) {
            const std::uint64_t count = std::exchange(rows_by_code_[column.codes[cluster[at]]], 0);
            majority = std::max(majority, count);
            differing_pairs += double(count) * double(size - count);
        });
        if (majority < size) {
            ++violations.groups;
            violations.rows += size;
            violations.rows_to_delete += size - majority;
            mispredicted += differing_pairs / double(size);
        }
    }
    return {violations, double(rows_.total) - mispredicted};
}

}  // namespace infine
