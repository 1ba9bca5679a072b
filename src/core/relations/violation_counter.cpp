// Counts the violations of a dependency on rows in memory, from the stripped partition of its left
// side.
//
// In each cluster, the rows with the most frequent right side may stay, and the others have to be
// deleted. Their share of all rows is the error g3 of Kivinen and Mannila, "Approximate Inference
// of Functional Dependencies from Relations" (1995). One array with a counter for each code serves
// all clusters without being cleared, so a count is linear in the size of the partition.
//
// A factorised join is not expanded for counting. Rows of one input with the same join key and the
// same values are merged first, and a row of the smaller join that results has a weight: the
// product of the numbers of rows merged on each side. A row outside every cluster can thus stand
// for duplicates.
#include "core/relations/violation_counter.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "core/coding/dictionary.h"
#include "core/relations/derive.h"
#include "core/relations/join.h"
#include "core/relations/row_relation.h"

namespace infine {
namespace {

// Reads a column's codes in a range of clusters, a block of rows at a time. Most clusters have few
// rows, so a loop for each cluster would mispredict its end and wait for every load.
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

// Keeps one row of a side for each join key and combination of values, and returns their weights.
Rows merge_equal_rows(const FactorisedJoin& factorised, Side side, Columns columns,
                      JoinGroups& merged) {
    ColumnList own;
    for (const ColumnId column : columns) {
        if (factorised.shape().side_of(column) == side) {
            add_once(own, column);
        }
    }
    const RowRelationPtr& input = factorised.grouping().inputs[side];
    const Vec<Group>& group_of = factorised.grouping().group_of[side];
    const ColumnPtr values = combined_column(*input, own);
    WordDictionary kinds;
    Code next = 1;
    Rows kept;
    Rows counts;
    for_each_index(group_of.size(), [&](std::size_t row) {
        const Code kind =
            kinds.encode(Word{group_of[row]} * values->code_limit + values->codes[row], next);
        if (kind > kept.size()) {
            extend(kept, 1, Row(row));
            extend(counts, 1);
            extend(merged.group_of[side], 1, group_of[row]);
        }
        ++counts[kind - 1];
    });
    merged.inputs[side] =
        input->select_rows(factorised.context(), std::make_shared<Rows>(std::move(kept)), nullptr);
    return counts;
}

Violations count_under(NullRule nulls, Workspace& workspace, const StepRelationPtr& relation,
                       Columns lhs, ColumnId rhs) {
    return is_proved(workspace, *relation, lhs, rhs)
               ? Violations()
               : relation->count_violations(workspace, lhs, rhs, nulls);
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
    // The first pass counts each row as a value of its own, and the clusters then correct that.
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
    assert(clusters.begin <= clusters.end && clusters.end <= partition.ends.size());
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
            // The rows with the cluster's commonest value stay, so a row's weight counts as deleted
            // except for the part that raises that value's count.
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
    assert(rhs == kWholeRow || nulls == context().nulls);
    const WeightedRows rows = to_weighted_rows(columns_of_rule(lhs, rhs));
    const auto partition = rows.rows->partition(workspace, lhs);
    ViolationCounter counter(workspace, rows);
    return rhs == kWholeRow ? counter.count_repeats(*partition, lhs, nulls)
                            : counter.count_right(*partition, rhs).violations;
}

LeftSideCounts MemoryRelation::count_left_side(Workspace& workspace, Columns lhs) const {
    const WeightedRows rows = to_weighted_rows(lhs);
    return ViolationCounter(workspace, rows).count_left(*rows.rows->partition(workspace, lhs), lhs);
}

double MemoryRelation::count_mispredicted(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    const WeightedRows rows = to_weighted_rows(columns_of_rule(lhs, rhs));
    const auto partition = rows.rows->partition(workspace, lhs);
    return double(rows.total) -
           ViolationCounter(workspace, rows).count_right(*partition, rhs).predicted_rows;
}

WeightedRows FactorisedJoin::to_weighted_rows(Columns columns) const {
    JoinGroups merged{{}, {}, grouping_.group_count, grouping_.keys};
    const std::array<Rows, 2> counts = {merge_equal_rows(*this, 0, columns, merged),
                                        merge_equal_rows(*this, 1, columns, merged)};
    const RowRelationPtr rows = list_rows(context(), merged, merged.row_count());
    auto weights = filled<Vec<std::uint64_t>>(rows->row_count(), 1);
    for (const Side side : kSides) {
        const RowMap& map = rows->inputs()[side].rows;
        for_each_index(weights.size(), [&](std::size_t row) {
            weights[row] *= counts[side][map == nullptr ? row : (*map)[row]];
        });
    }
    return {rows, std::move(weights), row_count_};
}

bool is_proved(Workspace& workspace, const Relation& rows, Columns lhs, ColumnId rhs) {
    return until_confirmed(rows, [&] {
        return rhs == kWholeRow ? rows.find_repeats(workspace, lhs).empty()
                                : rows.holds(workspace, lhs, rhs);
    });
}

Violations count_violations(Workspace& workspace, const StepRelationPtr& rows, Columns lhs,
                            ColumnId rhs) {
    return count_under(rows->context().nulls, workspace, rows, lhs, rhs);
}

LeftSideCounts count_left_side(Workspace& workspace, const StepRelationPtr& rows, Columns lhs) {
    return rows->count_left_side(workspace, lhs);
}

std::uint64_t count_repeated_values(Workspace& workspace, const StepRelationPtr& rows,
                                    Columns columns) {
    return count_under(NullRule::kDistinct, workspace, rows, columns, kWholeRow).groups;
}

}  // namespace infine
