#include "pg/call/call_text.h"

namespace infine::pg {

std::string call_text(FunctionCallInfo fcinfo, const std::string& function,
                      const Arguments& arguments, const NamedRule* rule, double max_error) {
    const char* name = guarded([&] {
        const Oid running = fcinfo->flinfo->fn_oid;
        return quote_qualified_identifier(
            FunctionIsVisible(running) ? nullptr : get_namespace_name(get_func_namespace(running)),
            function.c_str());
    });
    std::vector<std::string> parts{literal(arguments.query)};
    if (rule != nullptr) {
        std::vector<std::string> lhs;
        std::ranges::transform(rule->lhs, std::back_inserter(lhs), literal);
        parts.push_back(lhs.empty() ? "'{}'" : "ARRAY[" + separated(lhs, ", ") + "]");
        if (rule->rhs) {
            parts.push_back(literal(*rule->rhs));
        }
    }
    if (arguments.options.nulls == NullRule::kDistinct) {
        parts.emplace_back("nulls => 'distinct'");
    }
    if (max_error > 0) {
        parts.emplace_back(guarded([&] { return psprintf("max_error => %g", max_error); }));
    }
    return std::string("SELECT * FROM ") + name + "(" + separated(parts, ", ") + ")";
}

}  // namespace infine::pg
