#include "pg/sql/function_join.h"

#include "pg/printing/names.h"

namespace infine::pg {

std::string function_join_sql(const RowFunction& function,
                              const std::function<std::string(const Expression&)>& print) {
    std::vector<std::string> calls;
    for (const auto& [expression, definitions] : function.calls) {
        calls.push_back(print(expression) +
                        (definitions.empty() ? "" : " AS (" + definitions + ")"));
    }
    const bool is_simple = calls.size() == 1 && function.calls[0].column_definitions.empty();
    return (function.is_outer ? " LEFT JOIN LATERAL " : " CROSS JOIN LATERAL ") +
           (is_simple ? calls[0] : "ROWS FROM (" + separated(calls, ", ") + ")") +
           (function.has_ordinality ? " WITH ORDINALITY " : " ");
}

}  // namespace infine::pg
