// The steps of a view, as its text gives them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/operators.h"

namespace infine {

using StepId = std::uint32_t;    // An index into Plan::steps.
using ColumnId = std::uint32_t;  // An index into Plan::columns.

// 0 is the left input, and 1 the right.
using Side = std::size_t;
inline constexpr std::array<Side, 2> kSides = {0, 1};

constexpr Side other(Side side) {
    return 1 - side;
}

// The deepest tree of steps that is accepted. The core recurses over it.
inline constexpr std::size_t kMaxDepth = 200;

// Where a dependency starts to hold, and how.
struct Provenance {
    StepId step = 0;
    Kind kind = Kind::kBase;
};

// A column of a table or opaque step, or an expression. A step carries the columns whose origin is
// that step or one below it. An expression's origin is a computation, the full join that merges it,
// or the step that it is a filter of.
struct Column {
    StepId origin = 0;
    // What an expression reads.
    std::vector<ColumnId> operands;
    // The expression may be evaluated on a lower step that has its operands.
    bool is_movable = false;
};

// A join's condition "column of the left input = column of the right input".
struct Equality {
    ColumnId left = 0;
    ColumnId right = 0;
    // IS NOT DISTINCT FROM. Its columns are not join columns for the rules of inference.
    bool nulls_match = false;
};

struct Step {
    Operator op = Operator::kTable;
    std::vector<StepId> inputs;
    // Every such condition of a join, whatever its types.
    std::vector<Equality> equalities;
    // For each input, a movable column that is not NULL on the rows that pass the conditions which
    // read that input alone: all of a selection's, and those in the ON of an outer join.
    std::array<std::optional<ColumnId>, 2> filters;
    // A selection or join whose whole condition is its filters and equalities, where match_codes()
    // decides each equality. The core can then derive its rows from those of its inputs.
    bool is_composable = false;
    // The step's own conditions and expressions cannot raise an error on any row.
    bool is_infallible = false;
    // The database runs it from a text of its own, as it does an opaque step. It is the origin of
    // all the columns that it gives, and its inputs serve only provenance.
    bool is_run_whole = false;
    // Of a table, if that was asked for and the caller may read it.
    std::vector<ColumnId> primary_key{};
};

// What a type says of its values. Integers are stored as words, and texts as bytes.
enum class TypeCategory : std::uint8_t { kInteger, kText, kUuid, kTime, kMeasure, kOther };

struct Output {
    std::string name;
    // On a step, the output is the first of these that the step carries. USING gives it several,
    // and so does each step that is run whole.
    std::vector<ColumnId> stands_for;
    // The same column of Plan::as_written.
    ColumnId as_written = 0;
    TypeCategory category = TypeCategory::kOther;
};

struct Plan {
    std::vector<Step> steps;
    std::vector<Column> columns;
    std::vector<Output> outputs;
    StepId root = 0;
    // An opaque step outside the tree: the query's own text. It is read when the steps fail on rows
    // that the query never evaluates.
    StepId as_written = 0;
};

}  // namespace infine
