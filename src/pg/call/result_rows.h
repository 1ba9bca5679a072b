#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "core/runtime/interrupts.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// A value of a result row, or NULL.
using Cell = std::optional<Datum>;

Cell integer_cell(std::optional<std::size_t> value);
Cell bigint_cell(std::optional<std::uint64_t> value);
Cell float_cell(std::optional<double> value);
Cell text_cell(const std::optional<std::string>& value);

// The rows that a set-returning function gives back.
class ResultRows {
  public:
    explicit ResultRows(FunctionCallInfo fcinfo);

    // It copies the values.
    void add(std::initializer_list<Cell> cells);

  private:
    ReturnSetInfo* result_;
    InterruptThrottle throttle_;
};

}  // namespace infine::pg
