#include "core/entities/projections.h"

#include "core/profiles/constants.h"
#include "core/relations/row_relation.h"
#include "core/rules/value_counter.h"

namespace infine {
namespace {

// Returns the code of most rows of the group, or that of NULL in a tie.
Code majority_of(std::span<const Row> group, const CodedColumn& column, ValueCounter& counter) {
    counter.count(group, column);
    Code majority = kNullCode;
    Row most = 0;
    for (const Code code : counter.values()) {
        if (counter.rows_of(code) >= most) {
            majority = counter.rows_of(code) > most ? code : kNullCode;
            most = counter.rows_of(code);
        }
    }
    return majority;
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

}  // namespace

RowRelationPtr distinct_projection(const RowRelationPtr& rows, Columns columns) {
    return one_row_each(rows,
                        Partition::by_column(*combined_column(*rows, columns), NullRule::kEqual));
}

RowRelationPtr projection_by_key(ProfiledTable& table, Positions key, Positions determined) {
    const std::shared_ptr<const Partition> partition = table.partition(key);
    if (table.max_deleted() == 0) {
        return one_row_each(table.rows(), *partition);
    }
    // A few lone values are more likely mistyped keys than things.
    Rows lone = lone_rows(*partition, table.row_count());
    lone.resize(lone.size() <= table.max_deleted() ? 0 : lone.size());
    const ColumnList ids = table.ids(determined);
    CodedTable coded{lone.size() + partition->ends.size(), {}};
    for (const ColumnId id : ids) {
        const CodedColumn& column = *table.rows()->column(table.workspace(), id);
        ValueCounter counter;
        auto codes = filled<Vec<Code>>(coded.rows);
        InterruptThrottle throttle;
        throttle.for_each(lone.size(), [&](std::size_t at) { codes[at] = column.codes[lone[at]]; });
        for (std::size_t index = 0; index < partition->ends.size(); ++index) {
            codes[lone.size() + index] = majority_of(partition->cluster(index), column, counter);
        }
        coded.columns.push_back(generate_column(coded.rows, column.code_limit,
                                                [&](std::size_t row) { return codes[row]; }));
    }
    return std::make_shared<RowRelation>(table.rows()->context(), ids, coded);
}

std::optional<Key> naming_part(const ProfiledTable& table, const Key& key) {
    const auto values_of = [&](const Key& of) {
        return double(table.count_values(*table.partition(of)));
    };
    std::optional<Key> best;
    for (std::size_t left_out = 0; key.size() > 1 && left_out < key.size(); ++left_out) {
        Key part = key;
        part.erase(part.begin() + std::ptrdiff_t(left_out));
        if (values_of(key) <= kNearlyAsManyValues * values_of(part) &&
            (!best || table.is_better_key(part, *best))) {
            best = part;
        }
    }
    return best;
}

KeyGroups::KeyGroups(const ProfiledTable& table, const RowRelation& rows, const Key& key)
    : selector_(table.selector()) {
    if (const std::optional<Key> part = naming_part(table, key)) {
        part_ = std::make_unique<KeyGroups>(table, rows, *part);
    }
    bool has_gaps = false;
    for (const Position column : key) {
        key_.push_back(rows.column(table.workspace(), table.id(column)));
        has_gaps |= key_.back()->has_nulls || !table.profile(column).placeholders.empty();
    }
    groups_ = has_gaps ? std::make_shared<Partition>(Partition::by_column(
                             *table.selector().group_codes(key, key_), NullRule::kDistinct))
                       : rows.partition(table.workspace(), table.ids(key));
}

Fit KeyGroups::fit(const ColumnPtr& rhs) const {
    Fit fit = fit_of(*groups_, key_, rhs, NullOnRight::kValue, 1).value();
    // If the naming part has shown that the rule is real, only the qualifier remains to be picked.
    if (part_ != nullptr && fit.bits > 0 &&
        part_->fit(rhs).bits >= selector_.least_bits(key_.size() - 1)) {
        fit.bits += selector_.least_bits(key_.size()) - selector_.least_bits(0);
    }
    return fit;
}

}  // namespace infine
