#include "core/entities/profiled_table.h"

#include <tuple>

namespace infine {
namespace {

constexpr int kCostOfNulls = 300;

bool is_named_as_identifier(std::string_view name) {
    return name.ends_with("id") || name.ends_with("ID") || name.ends_with("Id") ||
           name.ends_with("key");
}

}  // namespace

ProfiledTable::ProfiledTable(Workspace& workspace, RowRelationPtr rows, ColumnList columns,
                             const std::vector<Output>& outputs, double max_error,
                             StepRelationPtr whole)
    : workspace_(workspace),
      rows_{rows, {}, rows->row_count()},
      columns_(std::move(columns)),
      outputs_(outputs),
      max_error_(max_error),
      max_deleted_(rows_within(max_error, rows_.total)),
      facts_(columns_.size()),
      profiles_(columns_.size()),
      counter_(workspace, rows_),
      whole_(*this, std::move(whole)) {
    std::vector<const CodedColumn*> coded;
    for (Position position = 0; position < width(); ++position) {
        coded.push_back(&column(position));
    }
    run_tasks(coded.size(), [&](std::size_t at, std::size_t /*thread*/) {
        profiles_[at] = profile_of(*coded[at], outputs[at], share(row_count(), whole_.row_count()));
        facts_[at] =
            facts_of(*coded[at], outputs[at].category, share(row_count(), whole_.row_count()));
    });
    for (const ColumnFacts& facts : facts_) {
        const std::uint64_t others = row_count() - facts.rows_of_commonest;
        exceptions_.push_back(others <= max_deleted_ ? std::optional(others) : std::nullopt);
    }
    whole_.confirm({}, exceptions_);
    for (Position position = 0; position < width(); ++position) {
        if (exceptions_[position] != 0U) {
            facts_[position].values = std::max<std::uint64_t>(2, facts_[position].values);
        }
    }
}

ColumnList ProfiledTable::ids(Positions positions) const {
    ColumnList list;
    for (const Position position : positions) {
        add_once(list, columns_[position]);
    }
    return list;
}

std::vector<Position> ProfiledTable::varying_columns() const {
    std::vector<Position> varying;
    for (Position position = 0; position < width(); ++position) {
        if (!is_constant(position)) {
            varying.push_back(position);
        }
    }
    std::ranges::sort(varying, [&](const Position& first, const Position& second) {
        return is_better_key({&first, 1}, {&second, 1});
    });
    return varying;
}

std::optional<std::uint64_t> ProfiledTable::deleted(const Partition& partition, Position rhs) {
    check_for_interrupts();
    if (count_values(partition) + max_deleted_ < facts_[rhs].values) {
        return std::nullopt;
    }
    ++workspace_.tested;
    if (max_deleted_ == 0) {
        return find_conflicts(partition, column(rhs)).empty() ? std::optional(0) : std::nullopt;
    }
    const std::uint64_t rows =
        counter_.rows_to_delete(partition, {0, partition.ends.size()}, column(rhs), max_deleted_);
    return rows <= max_deleted_ ? std::optional(rows) : std::nullopt;
}

bool ProfiledTable::are_copies(Position first, Position second) const {
    if (id(first) == id(second)) {
        return true;
    }
    const CodedColumn& from = column(first);
    const CodedColumn& to = column(second);
    // Words of different sorts, or of a type's own numbering, mean different things.
    if (facts_[first].pairs != facts_[second].pairs || sort(first) != sort(second) ||
        sort(first) == TypeCategory::kOther || !from.dictionary || !to.dictionary) {
        return false;
    }
    const Vec<Code> matches = match_codes(*from.dictionary, *to.dictionary);
    InterruptThrottle throttle;
    for (std::size_t row = 0; row < row_count(); ++row) {
        throttle.advance();
        if (matches[from.codes[row]] != to.codes[row]) {
            return false;
        }
    }
    return true;
}

int ProfiledTable::cost(Positions key) const {
    int total = 0;
    for (const Position position : key) {
        total += facts_[position].cost + (facts_[position].has_nulls ? kCostOfNulls : 0);
    }
    return total;
}

bool ProfiledTable::is_better_key(Positions first, Positions second) const {
    const auto demerits = [&](Positions key) {
        std::size_t length = 0;
        double agreeing_pairs = 0;
        std::size_t other_names = 0;
        std::vector<std::string_view> names;
        for (const Position position : key) {
            length += facts_[position].mean_length;
            agreeing_pairs += double(facts_[position].pairs);
            other_names += is_named_as_identifier(outputs_[position].name) ? 0 : 1;
            names.emplace_back(outputs_[position].name);
        }
        std::ranges::sort(names);
        return std::tuple(cost(key), length, agreeing_pairs, other_names, names);
    };
    return demerits(first) < demerits(second);
}

}  // namespace infine
