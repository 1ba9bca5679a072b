// What each sort of step does to its inputs' rows and dependencies.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace infine {

// How a dependency comes to hold.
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

// The text of the result's "kind" column.
constexpr std::string_view name_of(Kind kind) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"base", "upstaged selection", "upstaged left", "upstaged right", "inferred", "join FD",
         "computed", "grouping", "union"});
    return kNames.at(static_cast<std::size_t>(kind));
}

// In the order of kOperators.
enum class Operator : std::uint8_t {
    kTable,
    kOpaque,
    kSelection,
    kSemiJoin,  // Like kAntiJoin, it has one input: its sub-query is part of the condition.
    kAntiJoin,
    kComputation,
    kDistinct,  // Changes row counts only, and so is where only a key can start.
    kInnerJoin,
    kLeftJoin,
    kRightJoin,
    kFullJoin,
    kFunctionJoin,  // Its one input's rows each meet those that a function gives for them.
    kGrouping,
    kUnion,  // It has an input for each branch.
};

enum Trait : std::uint8_t {
    // It pairs the rows of two inputs.
    kJoins = 1 << 0,
    // It puts rows of NULLs in the place of that input's.
    kPadsLeft = 1 << 1,
    kPadsRight = 1 << 2,
    // Some combination of an input's values may be missing above it.
    kDrops = 1 << 3,
    // A row of an input may be in several of its rows.
    kRepeats = 1 << 4,
    // Equal rows become one.
    kMerges = 1 << 5,
    // What holds on an input that it does not pad holds on it too.
    kKeeps = 1 << 6,
};

struct OperatorRow {
    std::string_view name;
    unsigned traits;
    // That of a dependency which starts there. A join tells more kinds apart.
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

// Whether it has any of these traits.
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

// It has the same dependencies as its input, among that input's columns.
constexpr bool passes_all_rows(Operator op) {
    return has(op, kKeeps) && !has(op, kDrops | kJoins);
}

}  // namespace infine
