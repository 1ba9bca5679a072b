#include "core/relations/violation_counter.h"

#include <algorithm>
#include <array>

namespace infine {
namespace {

// A column's codes in some clusters, a block of rows at a time. Most clusters have a few rows, so a
// loop for each would mispredict its end, and wait for every load.
class RowBlocks {
  public:
    static constexpr std::size_t kRows = 256;

    RowBlocks(const Partition& partition, ClusterRange clusters, const CodedColumn& column)
        : rows(partition.rows.data() + partition.start_of(clusters.begin)),
          reader_(column.codes.reader()),
          next_end_(partition.ends.data() + clusters.begin),
          begin_(partition.start_of(clusters.begin)),
          end_(partition.start_of(clusters.end)) {}

    bool next() {
        const bool is_first = size == 0;
        before_ = is_first ? 0 : codes[size - 1];
        rows += size;
        begin_ += size;
        const std::size_t count = size = std::min(end_ - begin_, kRows);
        const Codes::Reader reader = reader_;
        for (std::size_t at = 0; at < count; ++at) {
            codes[at] = reader[rows[at]];
        }
        starts = {is_first};
        for (; count > 0 && *next_end_ < begin_ + count; ++next_end_) {
            starts[*next_end_ - begin_] = true;
        }
        return count > 0;
    }

    bool differs_within_a_cluster() const {
        Code differences = starts[0] ? 0 : codes[0] ^ before_;
        for (std::size_t at = 1; at < size; ++at) {
            differences |= (codes[at] ^ codes[at - 1]) & (Code(starts[at]) - 1);
        }
        return differences != 0;
    }

    const Row* rows;
    std::size_t size = 0;
    std::array<Code, kRows> codes{};
    std::array<bool, kRows> starts{};  // Whether the row is the first of its cluster.

  private:
    Codes::Reader reader_;
    const Row* next_end_;
    std::size_t begin_;
    std::size_t end_;
    Code before_ = 0;
};

ColumnList columns_of_rule(Columns lhs, ColumnId rhs) {
    ColumnList columns(lhs.begin(), lhs.end());
    if (rhs != kWholeRow) {
        columns.push_back(rhs);
    }
    return columns;
}

}  // namespace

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
    InterruptThrottle throttle;
    for (std::size_t row = 0; row < rows_.weights.size(); ++row) {
        throttle.advance(1 + nullable.size());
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
        throttle_.advance(1 + nullable.size());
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
        throttle_.for_each(rows_.weights.empty() ? 0 : cluster.size(), [&](std::size_t at) {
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

std::uint64_t ViolationCounter::rows_to_delete(const Partition& partition, ClusterRange clusters,
                                               const CodedColumn& rhs, std::uint64_t most) {
    prepare_for(rhs);
    const std::uint64_t* weights = rows_.weights.empty() ? nullptr : rows_.weights.data();
    std::uint64_t* marks = marks_.data();
    std::uint64_t deleted = 0;
    std::uint64_t cluster_start = counted_;
    std::uint64_t highest = counted_;
    for (RowBlocks block(partition, clusters, rhs); deleted <= most && block.next();) {
        throttle_.advance(block.size);
        if (most == 0) {
            deleted = block.differs_within_a_cluster() ? 1 : 0;
            continue;
        }
        std::uint64_t counted = counted_;
        for (std::size_t at = 0, size = block.size; at < size; ++at) {
            cluster_start = std::max(cluster_start, counted & -std::uint64_t(block.starts[at]));
            highest = std::max(highest, cluster_start);
            const std::uint64_t weight = weights == nullptr ? 1 : weights[block.rows[at]];
            std::uint64_t& mark = marks[block.codes[at]];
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
        throttle_.for_each(cluster.size(),
                           [&](std::size_t at) { differences |= codes[cluster[at]] ^ first; });
        if (differences == 0) {
            continue;
        }
        std::uint64_t size = 0;
        std::uint64_t majority = 0;
        double differing_pairs = 0;
        throttle_.for_each(cluster.size(), [&](std::size_t at) {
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

Violations MemoryRelation::count_violations(Workspace& workspace, Columns lhs, ColumnId rhs,
                                            NullRule nulls) const {
    const WeightedRows rows = weigh(columns_of_rule(lhs, rhs));
    const auto partition = rows.rows->partition(workspace, lhs);
    ViolationCounter counter(workspace, rows);
    return rhs == kWholeRow ? counter.count_repeats(*partition, lhs, nulls)
                            : counter.count_right(*partition, rhs).violations;
}

LeftSideCounts MemoryRelation::count_left_side(Workspace& workspace, Columns lhs) const {
    const WeightedRows rows = weigh(lhs);
    return ViolationCounter(workspace, rows).count_left(*rows.rows->partition(workspace, lhs), lhs);
}

double MemoryRelation::count_mispredicted(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    const WeightedRows rows = weigh(columns_of_rule(lhs, rhs));
    const auto partition = rows.rows->partition(workspace, lhs);
    return double(rows.total) -
           ViolationCounter(workspace, rows).count_right(*partition, rhs).predicted_rows;
}

}  // namespace infine
