#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <string_view>

#include "core/runtime/interrupts.h"
#include "pg/backend/postgres.h"
#include "pg/call/call.h"
#include "pg/values/name_datums.h"

namespace infine::pg {

// A Cell is a value of a result row, and is empty for NULL.
using Cell = std::optional<Datum>;

Cell integer_cell(std::optional<std::size_t> value);
Cell bigint_cell(std::optional<std::uint64_t> value);
Cell float_cell(std::optional<double> value);
Cell text_cell(const std::optional<std::string>& value);

// ResultRows fills the tuplestore of a set-returning function.
class ResultRows {
  public:
    explicit ResultRows(FunctionCallInfo fcinfo);

    // The values are copied, so the caller may free them.
    void add(std::initializer_list<Cell> cells);

  private:
    ReturnSetInfo* result_;
    InterruptThrottle throttle_;
};

// SharedTexts makes each text that many result rows share only once, in the current memory context.
class SharedTexts {
  public:
    explicit SharedTexts(Call& call) : call_(call) {}

    Cell subquery(std::optional<StepId> step) {
        if (!step) {
            return std::nullopt;
        }
        Datum& text = subqueries_[*step];
        return text = text == 0 ? text_datum(call_.display(*step)) : text;
    }

    Datum indented_operator(StepId step, std::size_t depth) const {
        return text_datum(std::string(2 * depth, ' ').append(name_of(call_.plan().steps[step].op)));
    }

    // `label` must outlive this object.
    Datum label(std::string_view label) {
        Datum& text = labels_[label];
        return text = text == 0 ? text_datum(label) : text;
    }

  private:
    Call& call_;
    std::map<StepId, Datum> subqueries_;
    std::map<std::string_view, Datum> labels_;
};

}  // namespace infine::pg
