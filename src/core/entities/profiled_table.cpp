#include "core/entities/profiled_table.h"

#include <cmath>

#include "core/profiles/constants.h"

namespace infine {

ProfiledTable::ProfiledTable(Workspace& workspace, RowRelationPtr rows, ColumnList columns,
                             const std::vector<Output>& outputs, double max_error,
                             StepRelationPtr whole)
    : workspace_(workspace),
      rows_{rows, {}, rows->row_count()},
      columns_(std::move(columns)),
      outputs_(outputs),
      max_error_(max_error),
      max_deleted_(rows_within(max_error, rows_.total)),
      profiles_(columns_.size()),
      is_preferred_(columns_.size()),
      counter_(workspace, rows_),
      whole_(*this, std::move(whole)) {
    std::vector<const CodedColumn*> coded;
    for (Position position = 0; position < width(); ++position) {
        coded.push_back(&column(position));
    }
    run_tasks(coded.size(), [&](std::size_t at, std::size_t /*thread*/) {
        profiles_[at] = profile_of(*coded[at], outputs[at], share(row_count(), whole_.row_count()));
    });
    for (const ColumnProfile& profile : profiles_) {
        const std::uint64_t others = row_count() - profile.rows_of_commonest;
        exceptions_.push_back(others <= max_deleted_ ? std::optional(others) : std::nullopt);
    }
    whole_.confirm({}, exceptions_);
    for (Position position = 0; position < width(); ++position) {
        if (exceptions_[position] != 0U) {
            profiles_[position].values = std::max<std::uint64_t>(2, profiles_[position].values);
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
    return deleted(partition, column(rhs), profiles_[rhs].values);
}

std::optional<std::uint64_t> ProfiledTable::deleted(const Partition& partition,
                                                    const CodedColumn& rhs, std::uint64_t values) {
    check_for_interrupts();
    if (count_values(partition) + max_deleted_ < values) {
        return std::nullopt;
    }
    ++workspace_.tested;
    if (max_deleted_ == 0) {
        return find_conflicts(partition, rhs).empty() ? std::optional(0) : std::nullopt;
    }
    const std::uint64_t rows =
        counter_.rows_to_delete(partition, {0, partition.ends.size()}, rhs, max_deleted_);
    return rows <= max_deleted_ ? std::optional(rows) : std::nullopt;
}

bool ProfiledTable::are_copies(Position first, Position second) const {
    if (id(first) == id(second)) {
        return true;
    }
    const CodedColumn& from = column(first);
    const CodedColumn& to = column(second);
    // Stored words of different categories, or of a type's own numbering, mean different things.
    const TypeCategory category = outputs_[first].category;
    if (profiles_[first].pairs != profiles_[second].pairs ||
        category != outputs_[second].category || category == TypeCategory::kOther ||
        !from.dictionary || !to.dictionary) {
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

void ProfiledTable::take_own_names_as_placeholders() {
    for (ColumnProfile& profile : profiles_) {
        std::ranges::copy(profile.own_names, std::back_inserter(profile.placeholders));
    }
}

void ProfiledTable::prefer_as_key(const Key& key) {
    if (key.size() == 1) {
        is_preferred_[key[0]] = true;
    } else if (std::ranges::count(preferred_composites_, key) == 0) {
        preferred_composites_.push_back(key);
    }
}

int ProfiledTable::cost(Positions key) const {
    // The first composite is the finest. Its columns are paid for together.
    const auto composite = std::ranges::find_if(preferred_composites_, [&](const Key& preferred) {
        return std::ranges::all_of(preferred, [&](Position at) { return has_position(key, at); });
    });
    const Positions paid = composite == preferred_composites_.end() ? Positions() : *composite;
    int total = paid.empty() ? 0 : kCostOfColumn;
    for (const Position position : key) {
        if (has_position(paid, position)) {
            continue;
        }
        const ColumnProfile& profile = profiles_[position];
        const double doubt = is_preferred_[position] ? 0 : 1 - profile.key_score;
        total += kCostOfColumn + int(std::lround(kCostOfDoubt * doubt)) +
                 (profile.has_nulls ? kCostOfDoubt : 0);
    }
    return total;
}

bool ProfiledTable::is_better_key(Positions first, Positions second) const {
    const int difference = cost(first) - cost(second);
    return difference != 0 ? difference < 0 : std::ranges::lexicographical_compare(first, second);
}

}  // namespace infine
