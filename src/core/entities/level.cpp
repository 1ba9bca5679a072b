#include "core/entities/level.h"

#include <cmath>
#include <utility>

#include "core/relations/row_relation.h"

namespace infine {
namespace {

// Sums are of integers, so that they do not depend on the order of the rows.
constexpr double kUnitsPerBit = 1 << 16;

struct Majority {
    // Of the rows with the commonest value, or in a tie with the one that `prefers` picks.
    Row member = 0;
    std::uint64_t rows = 0;
    bool is_tied = false;
};

// `counts`, by code, is all zero before and after.
template <typename Prefers>
Majority majority_of(std::span<const Row> cluster, Codes::Reader codes, Rows& counts,
                     InterruptThrottle& throttle, Prefers prefers) {
    throttle.for_each(cluster.size(), [&](std::size_t at) { ++counts[codes[cluster[at]]]; });
    Majority best;
    throttle.for_each(cluster.size(), [&](std::size_t at) {
        const Row rows = std::exchange(counts[codes[cluster[at]]], 0);
        if (rows > best.rows) {
            best = {cluster[at], rows, false};
        } else if (rows == best.rows) {
            best = {prefers(cluster[at], best.member) ? cluster[at] : best.member, rows, true};
        }
    });
    return best;
}

Rows lone_rows(const Partition& partition, std::size_t row_count) {
    Vec<bool> is_clustered(row_count);
    for_each_index(partition.size(),
                   [&](std::size_t at) { is_clustered[partition.rows[at]] = true; });
    Rows lone;
    for_each_index(row_count, [&](std::size_t row) {
        if (!is_clustered[row]) {
            extend(lone, 1, Row(row));
        }
    });
    return lone;
}

RowRelationPtr one_row_each(const RowRelationPtr& rows, const Partition& partition) {
    if (partition.empty()) {
        return rows;
    }
    auto picked = std::make_shared<Rows>(lone_rows(partition, rows->row_count()));
    for_each_index(partition.ends.size(),
                   [&](std::size_t index) { extend(*picked, 1, partition.cluster(index)[0]); });
    return std::make_shared<RowRelation>(rows->context(), picked->size(),
                                         std::vector<RowRelation::Input>{{rows, picked}});
}

// For each row, the share of its right side among the rows that agree with it on `given`.
class Chance {
  public:
    Chance(const RowRelation& level, ColumnList given, ColumnId rhs) : total_(level.row_count()) {
        if (!given.empty()) {
            groups_ = combined_column(level, given);
            group_sizes_ = count_codes_of(*groups_);
        }
        given.push_back(rhs);
        values_ = combined_column(level, given);
        value_sizes_ = count_codes_of(*values_);
    }

    double of(Row row) const {
        return share(value_sizes_[values_->codes[row]],
                     groups_ == nullptr ? total_ : group_sizes_[groups_->codes[row]]);
    }

  private:
    std::uint64_t total_;
    ColumnPtr groups_;
    ColumnPtr values_;
    Rows group_sizes_;
    Rows value_sizes_;
};

double bits_over(const Chance& chance, const Partition& partition, const CodedColumn& rhs) {
    auto counts = filled<Rows>(rhs.code_limit);
    auto majorities = filled<Vec<Majority>>(partition.ends.size());
    std::uint64_t disagreeing = 0;
    InterruptThrottle throttle;
    for (std::size_t index = 0; index < majorities.size(); ++index) {
        majorities[index] =
            majority_of(partition.cluster(index), rhs.codes.reader(), counts, throttle,
                        [&](Row row, Row other) { return chance.of(row) > chance.of(other); });
        disagreeing += partition.cluster(index).size() - majorities[index].rows;
    }
    const double noise = share(disagreeing, partition.size() - partition.ends.size());
    std::int64_t units = 0;
    for_each_index(majorities.size(), [&](std::size_t index) {
        units +=
            std::llround(kUnitsPerBit * bits_of_group(double(partition.cluster(index).size()),
                                                      double(majorities[index].rows),
                                                      chance.of(majorities[index].member), noise));
    });
    return double(units) / kUnitsPerBit;
}

}  // namespace

double bits_of_group(double size, double agreeing, double chance, double noise) {
    const double earned = (agreeing - 1) * std::log2((1 - noise) / chance + noise);
    // The last term pays for having picked the majority after seeing the rows.
    return agreeing == size
               ? earned
               : earned + (size - agreeing) * std::log2(noise) - std::log2(size / agreeing);
}

double least_bits_for(std::size_t key_size, std::size_t width) {
    // Beyond what it takes to pick the columns. At most one result in 256 then has a false entity.
    constexpr double kMargin = 8;
    return kMargin + double(key_size + 1) * std::log2(double(width));
}

RowRelationPtr level_of_values(const RowRelationPtr& rows, Columns columns) {
    return one_row_each(rows,
                        Partition::by_column(*combined_column(*rows, columns), NullRule::kEqual));
}

RowRelationPtr level_of_key(ProfiledTable& sheet, Positions key, Positions determined) {
    const std::shared_ptr<const Partition> partition = sheet.partition(key);
    if (sheet.max_deleted() == 0) {
        return one_row_each(sheet.rows(), *partition);
    }
    // A few lone values are more likely mistyped keys than things.
    Rows lone = lone_rows(*partition, sheet.row_count());
    lone.resize(lone.size() <= sheet.max_deleted() ? 0 : lone.size());
    const ColumnList ids = sheet.ids(determined);
    CodedTable table{lone.size() + partition->ends.size(), {}};
    for (const ColumnId id : ids) {
        const CodedColumn& column = *sheet.rows()->column(sheet.workspace(), id);
        auto counts = filled<Rows>(column.code_limit);
        auto codes = filled<Vec<Code>>(table.rows);
        InterruptThrottle throttle;
        throttle.for_each(lone.size(), [&](std::size_t at) { codes[at] = column.codes[lone[at]]; });
        for (std::size_t index = 0; index < partition->ends.size(); ++index) {
            const Majority majority = majority_of(partition->cluster(index), column.codes.reader(),
                                                  counts, throttle, [](Row, Row) { return false; });
            codes[lone.size() + index] =
                majority.is_tied ? kNullCode : column.codes[majority.member];
        }
        table.columns.push_back(generate_column(table.rows, column.code_limit,
                                                [&](std::size_t row) { return codes[row]; }));
    }
    return std::make_shared<RowRelation>(sheet.rows()->context(), ids, table);
}

Evidence evidence_for(Workspace& workspace, const RowRelation& level, Columns key, ColumnId rhs) {
    const std::shared_ptr<const Partition> partition = level.partition(workspace, key);
    if (partition->empty()) {
        return {.things = level.row_count()};
    }
    double least = INFINITY;
    for (std::size_t left_out = 0; left_out < key.size() && least > 0; ++left_out) {
        ColumnList given(key.begin(), key.end());
        std::erase(given, key[left_out]);
        least = std::min(
            least, bits_over(Chance(level, given, rhs), *partition, *level.column(workspace, rhs)));
    }
    return {least, partition->size() - partition->ends.size(), level.row_count()};
}

}  // namespace infine
