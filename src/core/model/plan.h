// A Plan is the tree of relational operators that a view's text describes. Each node is a step.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/operators.h"

namespace infine {

using StepId = std::uint32_t;    // An index into Plan::steps.
using ColumnId = std::uint32_t;  // An index into Plan::columns.

// Side 0 is the left input, and side 1 the right.
using Side = std::size_t;
inline constexpr std::array<Side, 2> kSides = {0, 1};

constexpr Side other(Side side) {
    return 1 - side;
}

// A deeper tree of steps is refused, because the core recurses over the tree.
inline constexpr std::size_t kMaxDepth = 200;

// A Provenance names the step where a dependency starts to hold, and how it comes to hold there.
struct Provenance {
    StepId step = 0;
    Kind kind = Kind::kBase;
};

// A Column belongs to a table or an opaque step, or is an expression. A step "carries" the columns
// whose origin is that step or one below it. An expression's origin is a computation, the full join
// that merges it, or the step that it filters.
struct Column {
    StepId origin = 0;
    // An expression reads these columns.
    std::vector<ColumnId> operands;
    // The expression may be evaluated on a lower step that has its operands.
    bool is_movable = false;
};

// An Equality is a join condition "column of the left input = column of the right input".
struct Equality {
    ColumnId left = 0;
    ColumnId right = 0;
    // The condition is IS NOT DISTINCT FROM. The rules of inference do not treat its columns as
    // join columns.
    bool nulls_match = false;
};

struct Step {
    Operator op = Operator::kTable;
    std::vector<StepId> inputs;
    // A join lists all its equalities here, whatever their types.
    std::vector<Equality> equalities;
    // An input's filter is a movable column that is not NULL exactly on the rows that pass the
    // conditions which read that input alone: all of a selection's, and those in the ON of an outer
    // join.
    std::array<std::optional<ColumnId>, 2> filters;
    // The step is a selection or join whose whole condition is its filters and equalities, and
    // match_codes() decides each equality. The core can then derive the step's rows from its
    // inputs' rows.
    bool is_composable = false;
    // The step's own conditions and expressions cannot raise an error on any row.
    bool is_infallible = false;
    // The database runs the step as one statement, as it does an opaque step. The step is the
    // origin of all its columns, and its inputs serve only provenance.
    bool is_run_whole = false;
    // A table's primary key is filled in only if the call asks for it and the caller may read it.
    std::vector<ColumnId> primary_key{};
};

// A TypeCategory says what a type reveals of its values. Integers are stored as words, and texts as
// bytes.
enum class TypeCategory : std::uint8_t { kInteger, kText, kUuid, kTime, kDecimal, kOther };

struct Output {
    std::string name;
    // On a step, the output is the first of these that the step carries. USING gives it several,
    // and so does each step that is run whole.
    std::vector<ColumnId> stands_for;
    // This column of the step Plan::as_written holds the same output.
    ColumnId as_written = 0;
    TypeCategory category = TypeCategory::kOther;
    // Reads a stored number, or a stored date as the days since 2000-01-01. Null for other types.
    double (*to_number)(std::uint64_t word, std::string_view bytes) = nullptr;
    // Whether texts are in UTF-8.
    bool is_utf8 = true;
    // The query computes it with an aggregate such as sum, count or avg.
    bool is_total = false;
};

struct Plan {
    std::vector<Step> steps;
    std::vector<Column> columns;
    std::vector<Output> outputs;
    StepId root = 0;
    // This opaque step, outside the tree, is the query's own text. It is read when the other steps
    // fail on rows that the query never evaluates.
    StepId as_written = 0;
};

using Columns = std::span<const ColumnId>;
using ColumnList = std::vector<ColumnId>;

inline constexpr ColumnId kNoColumn = UINT32_MAX;
// A dependency with kWholeRow as its right side says that its left side is a key.
inline constexpr ColumnId kWholeRow = kNoColumn;

inline bool contains(Columns columns, ColumnId column) {
    return std::ranges::find(columns, column) != columns.end();
}

inline bool contains_all(Columns columns, Columns wanted) {
    return std::ranges::all_of(wanted, [&](ColumnId column) { return contains(columns, column); });
}

inline void add_once(ColumnList& list, ColumnId column) {
    if (!contains(list, column)) {
        list.push_back(column);
    }
}

inline void add_each_once(ColumnList& list, Columns columns) {
    for (const ColumnId column : columns) {
        add_once(list, column);
    }
}

}  // namespace infine
