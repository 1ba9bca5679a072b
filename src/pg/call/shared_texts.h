#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "pg/call/call.h"
#include "pg/call/result_rows.h"
#include "pg/values/name_datums.h"

namespace infine::pg {

// The texts that many result rows share, each made once in the current memory context.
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

    // The label outlives this object.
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
