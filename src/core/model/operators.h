// The table of operators says what each one does to its inputs' rows and dependencies.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace infine {

// A Kind says how a dependency comes to hold. "Upstaged" is the paper's word for a dependency that
// fails on an input and holds on the rows that survive the step.
enum class Kind : std::uint8_t {
    kBase,
    kUpstagedSelection,
    kUpstagedLeft,
    kUpstagedRight,
    kInferred,
    kJoin,
    kComputed,
    kGrouping,
    kUnion
};

// Returns the text of the result's "kind" column.
constexpr std::string_view name_of(Kind kind) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"base", "upstaged selection", "upstaged left", "upstaged right", "inferred", "join FD",
         "computed", "grouping", "union"});
    return kNames.at(static_cast<std::size_t>(kind));
}

// The operators are listed in the order of kOperators.
enum class Operator : std::uint8_t {
    kTable,
    kOpaque,
    kSelection,
    kSemiJoin,  // A semi-join or anti-join has one input: its sub-query is in the condition.
    kAntiJoin,
    kComputation,
    kDistinct,  // DISTINCT changes only row counts, so it can create a key but no dependency.
    kInnerJoin,
    kLeftJoin,
    kRightJoin,
    kFullJoin,
    kFunctionJoin,  // Each row of the one input is joined to the rows that a function returns for
                    // it.
    kGrouping,
    kUnion,  // A union has an input for each branch.
};

enum Trait : std::uint8_t {
    // The step pairs the rows of two inputs.
    kJoins = 1 << 0,
    // The step fills the columns of its left or right input with NULLs where a row has no match.
    kPadsLeft = 1 << 1,
    kPadsRight = 1 << 2,
    // A combination of values in an input may be missing from the step's rows.
    kDrops = 1 << 3,
    // A row of an input may appear in several of the step's rows.
    kRepeats = 1 << 4,
    // Equal rows become one.
    kMerges = 1 << 5,
    // A dependency of an input holds on the step too, unless the step pads that input.
    kKeeps = 1 << 6,
};

struct OperatorRow {
    std::string_view name;
    unsigned traits;
    // A dependency that starts at the step has this kind. On a join, provenance refines the kind.
    Kind kind;
};

// clang-format off
inline constexpr auto kOperators = std::to_array<OperatorRow>({
    {"table",       0,                                                   Kind::kBase},
    {"opaque",      0,                                                   Kind::kComputed},
    {"selection",   kKeeps | kDrops,                                     Kind::kUpstagedSelection},
    {"semi-join",   kKeeps | kDrops,                                     Kind::kUpstagedLeft},
    {"anti-join",   kKeeps | kDrops,                                     Kind::kUpstagedLeft},
    {"computation", kKeeps,                                              Kind::kComputed},
    {"distinct",    kKeeps | kMerges,                                    Kind::kComputed},
    {"inner join",  kKeeps | kJoins | kRepeats | kDrops,                 Kind::kJoin},
    {"left join",   kKeeps | kJoins | kRepeats | kDrops | kPadsRight,    Kind::kJoin},
    {"right join",  kKeeps | kJoins | kRepeats | kDrops | kPadsLeft,     Kind::kJoin},
    {"full join",   kKeeps | kJoins | kRepeats | kPadsLeft | kPadsRight, Kind::kJoin},
    {"function join", kKeeps | kRepeats | kDrops,                        Kind::kJoin},
    {"grouping",    kKeeps | kMerges,                                    Kind::kGrouping},
    {"union",       0,                                                   Kind::kUnion},
});
// clang-format on

constexpr const OperatorRow& row_of(Operator op) {
    return kOperators.at(static_cast<std::size_t>(op));
}

constexpr std::string_view name_of(Operator op) {
    return row_of(op).name;
}

// Returns whether the operator has any of `traits`.
constexpr bool has(Operator op, unsigned traits) {
    return (row_of(op).traits & traits) != 0;
}

constexpr bool is_join(Operator op) {
    return has(op, kJoins);
}

constexpr bool pads(Operator op, std::size_t side) {
    return has(op, side == 0 ? kPadsLeft : kPadsRight);
}

constexpr bool keeps_dependencies(Operator op, std::size_t side) {
    return has(op, kKeeps) && !pads(op, side);
}

constexpr bool only_drops_rows(Operator op) {
    return row_of(op).traits == (kKeeps | kDrops);
}

// A step that passes all rows has the same dependencies as its input, among that input's columns.
constexpr bool passes_all_rows(Operator op) {
    return has(op, kKeeps) && !has(op, kDrops | kJoins);
}

}  // namespace infine
