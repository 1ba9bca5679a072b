#include "core/relations/flat.h"

#include <algorithm>
#include <utility>

#include "core/runtime/threads.h"

namespace infine {
namespace {

// From this many rows on, partitions are worth sharing between right sides.
constexpr std::size_t kTallFrom = 16'384;

Vec<std::uint32_t> elements_at(const Vec<std::uint32_t>& from, const Rows& rows,
                               std::uint32_t padding) {
    auto elements = unfilled<std::uint32_t>(rows.size());
    for_each_index_in_parallel(rows.size(), [from = from.data(), rows = rows.data(), padding,
                                             to = elements.data()](std::size_t index) {
        to[index] = rows[index] == kPadding ? padding : from[rows[index]];
    });
    return elements;
}

}  // namespace

RowMap compose(const RowMap& map, const RowMap& rows) {
    if (map == nullptr || rows == nullptr) {
        return map == nullptr ? rows : map;
    }
    return std::make_shared<Rows>(elements_at(*map, *rows, kPadding));
}

Flat::Flat(Context context, Columns ids, const CodedTable& table)
    : Relation(context), row_count_(table.rows) {
    for (std::size_t index = 0; index < ids.size(); ++index) {
        const ColumnPtr column = table.columns[index];
        slots_[ids[index]] = {column, column->code_limit, 0, column->code_limit > row_count_};
    }
}

Flat::Flat(Context context, std::size_t row_count, std::vector<Input> inputs)
    : Relation(context), row_count_(row_count), inputs_(std::move(inputs)) {
    for (std::size_t index = 0; index < inputs_.size(); ++index) {
        for (const auto& [id, slot] : inputs_[index].relation->slots_) {
            slots_[id] = {nullptr, slot.code_limit, index, slot.is_key && !inputs_[index].rows};
        }
    }
}

Flat::~Flat() {
    if (cache_ != nullptr) {
        cache_->clear();
    }
}

ColumnList Flat::columns() const {
    ColumnList ids;
    for (const auto& [id, slot] : slots_) {
        ids.push_back(id);
    }
    return ids;
}

Code Flat::code(ColumnId column, RowRef row) const {
    const Slot& slot = slots_.at(column);
    if (slot.column != nullptr) {
        return slot.column->codes[row];
    }
    const Input& input = inputs_[slot.input];
    const RowRef below = input.rows == nullptr ? row : (*input.rows)[row];
    return below == kPadding ? kNullCode : input.relation->code(column, below);
}

const ColumnPtr& Flat::column(ColumnId id) {
    Slot& slot = slots_.at(id);
    if (slot.column == nullptr) {
        const Input& input = inputs_[slot.input];
        slot.column = input.rows == nullptr ? input.relation->column(id) : gather(id, nullptr);
    }
    return slot.column;
}

ColumnPtr Flat::gather(ColumnId id, const RowMap& rows) const {
    const Slot& slot = slots_.at(id);
    if (slot.column == nullptr) {
        const Input& input = inputs_[slot.input];
        return input.relation->gather(id, compose(input.rows, rows));
    }
    if (rows == nullptr) {
        return slot.column;
    }
    auto gathered = std::make_shared<CodedColumn>();
    gathered->code_limit = slot.code_limit;
    gathered->dictionary = slot.column->dictionary;
    gathered->codes = elements_at(slot.column->codes, *rows, kNullCode);
    const Code* codes = gathered->codes.data();
    bool has_nulls = false;
    for_each_index(rows->size(), [&](std::size_t row) { has_nulls |= codes[row] == kNullCode; });
    gathered->has_nulls = has_nulls;
    return gathered;
}

FlatPtr Flat::pick(Context context, const RowMap& rows) {
    return std::make_shared<Flat>(context, rows->size(),
                                  std::vector<Input>{{shared_from_this(), rows}});
}

CodedColumns Flat::coded(Columns columns) {
    coded_.clear();
    for (const ColumnId id : columns) {
        coded_.push_back(column(id).get());
    }
    return coded_;
}

PartitionCache& Flat::cache() {
    if (cache_ == nullptr) {
        const auto same = std::ranges::find(inputs_, nullptr, &Input::rows);
        if (same == inputs_.end()) {
            cache_ = std::make_shared<PartitionCache>(row_count_, context().nulls);
        } else {
            same->relation->cache();
            cache_ = same->relation->cache_;
        }
    }
    return *cache_;
}

std::shared_ptr<const Partition> Flat::partition(Columns columns) {
    return cache().partition(coded(columns));
}

Counterexamples Flat::decide(Columns lhs, ColumnId rhs) {
    if (whole_ != nullptr && whole_->holds(lhs, rhs)) {
        return {};
    }
    return decide_here(lhs, rhs);
}

const CodedColumn& Flat::row_numbers() {
    if (row_numbers_.codes.empty()) {
        Vec<Code> numbers = unfilled<Code>(row_count_);
        for_each_index(row_count_, [&](std::size_t row) { numbers[row] = Code(row + 1); });
        row_numbers_ = {std::move(numbers), Code(row_count_ + 1), false, nullptr};
    }
    return row_numbers_;
}

bool Flat::has_key(Columns columns) const {
    return std::ranges::any_of(columns, [&](ColumnId id) { return slots_.at(id).is_key; });
}

Counterexamples Flat::decide_repeats(Columns columns) {
    return has_key(columns) ? Counterexamples() : test(columns, row_numbers());
}

Counterexamples Flat::validate(Columns lhs, ColumnId rhs) {
    if (has_key(lhs)) {
        return {};
    }
    const Charge charge(*context().tally);
    return test(lhs, *column(rhs));
}

Counterexamples Flat::test(Columns lhs, const CodedColumn& values) {
    ++context().tally->validations;
    if (lhs.empty()) {
        return find_difference(values);
    }
    if (row_count_ >= kTallFrom) {
        return cache().test(coded(lhs), values);
    }
    PrefixTester& tester =
        prefix_tester_ ? *prefix_tester_ : prefix_tester_.emplace(context().nulls);
    return tester.test(coded(lhs), values);
}

}  // namespace infine
