#include "core/relations/violation_counter.h"

#include <algorithm>
#include <array>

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

void ViolationCounter::prepare_for(const CodedColumn& column) {
    if (marks_.size() < column.code_limit) {
        extend(marks_, column.code_limit - marks_.size());
    }
    if (counted_ > UINT64_MAX - rows_.total) {
        for_each_index(marks_.size(), [&](std::size_t code) { marks_[code] = 0; });
        counted_ = 0;
    }
}

// Most clusters have a few rows, so one loop takes them all, and does not branch on the data.
std::uint64_t ViolationCounter::rows_to_delete(const Partition& partition, ClusterRange clusters,
                                               const CodedColumn& rhs, std::uint64_t most) {
    constexpr std::size_t kBlockRows = 256;
    prepare_for(rhs);
    const Codes::Reader codes = rhs.codes.reader();
    const Row* rows = partition.rows.data();
    const Row* next_end = partition.ends.data() + clusters.begin;
    const std::uint64_t* weights = rows_.weights.empty() ? nullptr : rows_.weights.data();
    std::uint64_t* marks = marks_.data();
    const std::size_t end = partition.start_of(clusters.end);
    std::array<Code, kBlockRows> gathered{};
    std::uint64_t deleted = 0;
    std::uint64_t cluster_start = counted_;
    std::uint64_t highest = counted_;
    for (std::size_t at = partition.start_of(clusters.begin); at < end && deleted <= most;) {
        pacer_.advance(kBlockRows);
        // By themselves, these loads overlap.
        const std::size_t count = std::min(end - at, kBlockRows);
        for (std::size_t index = 0; index < count; ++index) {
            gathered[index] = codes[rows[at + index]];
        }
        std::array<bool, kBlockRows> starts_cluster{};
        for (; *next_end < at + count; ++next_end) {
            starts_cluster[*next_end - at] = true;
        }
        std::uint64_t counted = counted_;
        for (std::size_t index = 0; index < count; ++index, ++at) {
            cluster_start =
                std::max(cluster_start, counted & -std::uint64_t(starts_cluster[index]));
            highest = std::max(highest, cluster_start);
            const std::uint64_t weight = weights == nullptr ? 1 : weights[rows[at]];
            std::uint64_t& mark = marks[gathered[index]];
            mark = std::max(mark, cluster_start) + weight;
            // Only what enlarges the cluster's majority may stay.
            const std::uint64_t raised = std::max(highest, mark);
            deleted += weight - (raised - highest);
            highest = raised;
            counted += weight;
        }
        counted_ = counted;
    }
    return deleted;
}

RightSideCounts ViolationCounter::count_right(const Partition& partition, ColumnId rhs) {
    const CodedColumn& column = *rows_.rows->column(workspace_, rhs);
    prepare_for(column);
    const Codes::Reader codes = column.codes.reader();
    Violations violations;
    double mispredicted = 0;
    for (std::size_t index = 0; index < partition.ends.size(); ++index) {
        const std::span<const Row> cluster = partition.cluster(index);
        const Code first = codes[cluster[0]];
        Code differences = 0;
        pacer_.for_each(cluster.size(),
                        [&](std::size_t at) { differences |= codes[cluster[at]] ^ first; });
        if (differences == 0) {
            continue;
        }
        std::uint64_t size = 0;
        std::uint64_t majority = 0;
        double differing_pairs = 0;
        pacer_.for_each(cluster.size(), [&](std::size_t at) {
            const std::uint64_t weight = rows_.weight(cluster[at]);
            std::uint64_t& mark = marks_[codes[cluster[at]]];
            const std::uint64_t equal = std::max(mark, counted_) - counted_;
            differing_pairs += 2 * double(weight) * double(size - equal);
            mark = counted_ + equal + weight;
            majority = std::max(majority, equal + weight);
            size += weight;
        });
        counted_ += size;
        ++violations.groups;
        violations.rows += size;
        violations.rows_to_delete += size - majority;
        mispredicted += differing_pairs / double(size);
    }
    return {violations, double(rows_.total) - mispredicted};
}

}  // namespace infine
