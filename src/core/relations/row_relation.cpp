#include "core/relations/row_relation.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/coding/dictionary.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

template <typename ColumnAt>
ColumnPtr combine(std::size_t rows, std::size_t width, ColumnAt column_at) {
    if (width == 1) {
        return column_at(0);
    }
    auto codes = filled<Vec<Code>>(rows);
    Code next = 1;
    for (std::size_t index = 0; index < width; ++index) {
        const ColumnPtr further = column_at(index);
        WordDictionary pairs;
        next = 1;
        for_each_index(rows, [&](std::size_t row) {
            const Word pair = Word{codes[row]} * further->code_limit + further->codes[row];
            codes[row] = pair == 0 ? kNullCode : pairs.encode(pair, next);
        });
    }
    return generate_column(rows, next, [&](std::size_t row) { return codes[row]; });
}

}  // namespace

RowMap compose(const RowMap& map, const RowMap& rows) {
    if (map == nullptr || rows == nullptr) {
        return map == nullptr ? rows : map;
    }
    auto composed = std::make_shared<Rows>(unfilled<Row>(rows->size()));
    for_each_index_in_parallel(rows->size(), [from = map->data(), at = rows->data(),
                                              to = composed->data()](std::size_t index) {
        to[index] = at[index] == kPadding ? kPadding : from[at[index]];
    });
    return composed;
}

RowRelation::RowRelation(Context context, Columns ids, const CodedTable& table)
    : MemoryRelation(context), row_count_(table.rows) {
    assert(ids.size() <= table.columns.size());
    for (std::size_t index = 0; index < ids.size(); ++index) {
        const ColumnPtr column = table.columns[index];
        slots_[ids[index]] = {column, column->code_limit, 0, column->code_limit > row_count_};
    }
}

RowRelation::RowRelation(Context context, std::size_t row_count, std::vector<Input> inputs,
                         RowRelationPtr whole)
    : MemoryRelation(context),
      row_count_(row_count),
      inputs_(std::move(inputs)),
      whole_(std::move(whole)) {
    for (std::size_t index = 0; index < inputs_.size(); ++index) {
        assert(row_count == (inputs_[index].rows ? inputs_[index].rows->size()
                                                 : inputs_[index].relation->row_count()));
        for (const auto& [id, slot] : inputs_[index].relation->slots_) {
            slots_[id] = {nullptr, slot.code_limit, index, slot.is_key && !inputs_[index].rows};
        }
    }
}

ColumnList RowRelation::columns() const {
    ColumnList ids;
    for (const auto& [id, slot] : slots_) {
        ids.push_back(id);
    }
    return ids;
}

Code RowRelation::code(ColumnId column, RowRef row) const {
    assert(row < row_count_);
    const Slot& slot = slots_.at(column);
    if (slot.column != nullptr) {
        return slot.column->codes[row];
    }
    const Input& input = inputs_[slot.input];
    const RowRef below = input.rows == nullptr ? row : (*input.rows)[row];
    return below == kPadding ? kNullCode : input.relation->code(column, below);
}

const ColumnPtr& RowRelation::column(Workspace& workspace, ColumnId id) const {
    ColumnPtr& known = cache_in(workspace).columns[id];
    if (known == nullptr) {
        const Slot& slot = slots_.at(id);
        const bool is_shared = slot.column == nullptr && inputs_[slot.input].rows == nullptr;
        known =
            is_shared ? inputs_[slot.input].relation->column(workspace, id) : uncached_column(id);
    }
    return known;
}

ColumnPtr RowRelation::gather(ColumnId id, const RowMap& rows) const {
    const Slot& slot = slots_.at(id);
    if (slot.column == nullptr) {
        const Input& input = inputs_[slot.input];
        return input.relation->gather(id, compose(input.rows, rows));
    }
    if (rows == nullptr) {
        return slot.column;
    }
    auto gathered =
        generate_column(rows->size(), slot.code_limit,
                        [codes = slot.column->codes.reader(), at = rows->data()](std::size_t row) {
                            return at[row] == kPadding ? kNullCode : codes[at[row]];
                        });
    gathered->dictionary = slot.column->dictionary;
    return gathered;
}

RowRelation::Input RowRelation::origin_of(ColumnId id) const {
    const Slot& slot = slots_.at(id);
    if (slot.column != nullptr) {
        return {as_rows(), nullptr};
    }
    const Input& input = inputs_[slot.input];
    const Input below = input.relation->origin_of(id);
    return {below.relation, compose(below.rows, input.rows)};
}

RowRelationPtr RowRelation::select_rows(Context context, const RowMap& rows,
                                        RowRelationPtr whole) const {
    return std::make_shared<RowRelation>(context, rows->size(),
                                         std::vector<Input>{{as_rows(), rows}}, std::move(whole));
}

CodedColumns RowRelation::coded(Workspace& workspace, Columns columns) const {
    std::vector<const CodedColumn*>& list = cache_in(workspace).coded_lhs;
    list.clear();
    for (const ColumnId id : columns) {
        list.push_back(column(workspace, id).get());
    }
    return list;
}

// An input with the same rows has the same partitions, so the two share one cache.
const std::shared_ptr<PartitionCache>& RowRelation::cache(Workspace& workspace) const {
    std::shared_ptr<PartitionCache>& known = cache_in(workspace).partitions;
    if (known == nullptr) {
        const auto same = std::ranges::find(inputs_, nullptr, &Input::rows);
        known = same == inputs_.end()
                    ? std::make_shared<PartitionCache>(row_count_, context().nulls)
                    : same->relation->cache(workspace);
    }
    return known;
}

std::shared_ptr<const Partition> RowRelation::partition(Workspace& workspace,
                                                        Columns columns) const {
    return cache(workspace)->partition(coded(workspace, columns));
}

Counterexamples RowRelation::decide(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    const bool is_inherited = whole_ != nullptr && whole_->holds(workspace, lhs, rhs);
    return is_inherited ? Counterexamples() : decide_here(workspace, lhs, rhs);
}

const ColumnPtr& RowRelation::row_numbers(Workspace& workspace) const {
    ColumnPtr& numbers = cache_in(workspace).row_numbers;
    if (numbers == nullptr) {
        numbers = generate_column(row_count_, Code(row_count_ + 1),
                                  [](std::size_t row) { return Code(row + 1); });
    }
    return numbers;
}

bool RowRelation::has_key(Columns columns) const {
    return std::ranges::any_of(columns, [&](ColumnId id) { return slots_.at(id).is_key; });
}

Counterexamples RowRelation::decide_repeats(Workspace& workspace, Columns columns) const {
    return has_key(columns) ? Counterexamples() : test(workspace, columns, *row_numbers(workspace));
}

Counterexamples RowRelation::validate(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    if (has_key(lhs)) {
        return {};
    }
    const ScopedTimer timer(workspace.stats(context().step));
    return test(workspace, lhs, *column(workspace, rhs));
}

Counterexamples RowRelation::test(Workspace& workspace, Columns lhs,
                                  const CodedColumn& values) const {
    ++workspace.stats(context().step).validations;
    if (lhs.empty()) {
        return find_unequal_pair(values);
    }
    if (row_count_ >= kMinRowsForPartitionCache) {
        return cache(workspace)->test(coded(workspace, lhs), values, workspace.rows_refined);
    }
    std::optional<PrefixTester>& tester = cache_in(workspace).prefix_tester;
    return (tester ? *tester : tester.emplace(context().nulls))
        .test(coded(workspace, lhs), values, workspace.rows_refined);
}

ColumnPtr combined_column(const RowRelation& relation, Columns columns) {
    return combine(relation.row_count(), columns.size(),
                   [&](std::size_t at) { return relation.uncached_column(columns[at]); });
}

ColumnPtr combined_column(std::size_t rows, std::span<const ColumnPtr> columns) {
    return combine(rows, columns.size(), [&](std::size_t at) { return columns[at]; });
}

}  // namespace infine
