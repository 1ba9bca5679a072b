#include "pg/rule_arguments.h"

#include <algorithm>
#include <set>

#include "core/runtime/checkpoint.h"
#include "pg/arguments.h"
#include "pg/fence.h"
#include "pg/sql/names.h"

extern "C" {
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
}

namespace infine::pg {
namespace {

constexpr const char* kNullHint =
    "Name columns of the query. An empty lhs, '{}', asks whether rhs is constant.";

std::vector<std::string> names_argument(FunctionCallInfo fcinfo, int index) {
    Datum* values = nullptr;
    bool* nulls = nullptr;
    int count = 0;
    guarded([&] {
        deconstruct_array(PG_GETARG_ARRAYTYPE_P(index), TEXTOID, -1, false, TYPALIGN_INT, &values,
                          &nulls, &count);
    });
    std::vector<std::string> names;
    for (int at = 0; at < count; ++at) {
        if (nulls[at]) {
            refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "lhs must not contain nulls", kNullHint);
        }
        names.emplace_back(guarded([&] { return TextDatumGetCString(values[at]); }));
    }
    return names;
}

std::string quoted(const std::string& name) {
    return '"' + name + '"';
}

std::string folded(const std::string& name) {
    return guarded([&] { return str_tolower(name.c_str(), name.size(), DEFAULT_COLLATION_OID); });
}

// Whether the output got its name because several columns are called `name`.
bool is_variant_of(const std::string& output, const std::string& name) {
    const std::size_t mark = output.find_last_not_of("0123456789");
    const bool is_numbered = mark != std::string::npos && output[mark] == '#';
    const std::string stem = is_numbered ? output.substr(0, mark) : output;
    return stem == name || stem.ends_with('.' + name);
}

[[noreturn]] void refuse_name(const std::string& name, const std::vector<Output>& outputs) {
    std::vector<std::string> all;
    std::vector<std::string> variants;
    std::vector<std::string> in_other_case;
    for (const Output& output : outputs) {
        all.push_back(quoted(output.name));
        if (is_variant_of(output.name, name)) {
            variants.push_back(all.back());
        } else if (folded(output.name) == folded(name)) {
            in_other_case.push_back(all.back());
        }
    }
    const std::string detail = all.empty()
                                   ? "The query has no columns."
                                   : "The query's columns are " + separated(all, ", ") + '.';
    if (variants.size() > 1) {
        refuse(ERRCODE_AMBIGUOUS_COLUMN, "column " + quoted(name) + " is ambiguous",
               "Use " + separated(variants, " or ") + '.', detail);
    }
    refuse(ERRCODE_UNDEFINED_COLUMN, "column " + quoted(name) + " is not in the query's result",
           in_other_case.empty()
               ? "Give one of these names, without quotes."
               : "Letter case counts. Perhaps you meant " + separated(in_other_case, " or ") + '.',
           detail);
}

Position position_of(const std::string& name, const std::vector<Output>& outputs) {
    const auto found = std::ranges::find(outputs, name, &Output::name);
    if (found == outputs.end()) {
        refuse_name(name, outputs);
    }
    return static_cast<Position>(found - outputs.begin());
}

}  // namespace

RuleArguments::RuleArguments(FunctionCallInfo fcinfo, int first) {
    if (PG_ARGISNULL(first) || PG_ARGISNULL(first + 1)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED,
               PG_ARGISNULL(first) ? "lhs must not be null" : "rhs must not be null", kNullHint);
    }
    lhs_ = names_argument(fcinfo, first);
    rhs_ = text_argument(fcinfo, first + 1);
}

Rule RuleArguments::resolve(const std::vector<Output>& outputs) const {
    std::set<Position> lhs;
    for (const std::string& name : lhs_) {
        checkpoint();
        lhs.insert(position_of(name, outputs));
    }
    return {{lhs.begin(), lhs.end()}, position_of(rhs_, outputs)};
}

void notify_empty_result() {
    guarded([] { ereport(NOTICE, errmsg("query returns no rows, so every dependency holds")); });
}

}  // namespace infine::pg
