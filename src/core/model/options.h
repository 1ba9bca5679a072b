#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/model/plan.h"

namespace infine {

// Whether two NULLs on the left side agree. On the right, NULL is always a value.
enum class NullRule : std::uint8_t { kEqual, kDistinct };

// Whether a step's rows are coded in memory, or stay in the database.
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
    // The most rows that one fetch brings from a step in the database.
    std::size_t sample_rows = SIZE_MAX;
};

// How far a call has got. The core keeps it current, for the interrupt check hook to report.
struct Progress {
    std::optional<StepId> step;
    // The source counts these two.
    std::uint64_t rows = 0;
    std::uint64_t queries = 0;
    std::size_t dependencies = 0;
    // The count of left sides tried, while a question is being answered.
    const std::uint64_t* tested = nullptr;
};

}  // namespace infine
