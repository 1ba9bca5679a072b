#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/model/plan.h"

namespace infine {

// A NullRule says whether two NULLs agree on a left side. On a right side, NULL is an ordinary
// value.
enum class NullRule : std::uint8_t { kEqual, kDistinct };

// A Strategy says whether a step's rows are coded in memory, or stay in the database.
enum class Strategy : std::uint8_t { kAuto, kMemory, kDatabase };

struct Options {
    NullRule nulls = NullRule::kEqual;
    std::size_t max_lhs = SIZE_MAX;
    std::size_t max_dependencies = SIZE_MAX;
    // Under DISTINCT, counting the result's rows takes a further read.
    bool counts_rows = false;
    // Repeated rows change no dependency, but they do change keys and counts.
    bool applies_distinct = false;
    // The result is read from the query's own text, and not from its steps.
    bool reads_as_written = false;
    // Every column that is read keeps its dictionary, which gives its values back.
    bool keeps_values = false;
    Strategy strategy = Strategy::kMemory;
    // One fetch from a step in the database brings at most this many rows.
    std::size_t sample_rows = SIZE_MAX;
};

// The core keeps a call's Progress current, so that the interrupt hook can report it.
struct Progress {
    std::optional<StepId> step;
    // The Source counts the rows that it has fetched and the queries that it has run.
    std::uint64_t rows = 0;
    std::uint64_t queries = 0;
    std::size_t dependencies = 0;
    // While a question is being answered, this points to the count of left sides tested.
    const std::uint64_t* tested = nullptr;
};

}  // namespace infine
