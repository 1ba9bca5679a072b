#include "pg/reader/read_only_flag.h"

#include <algorithm>
#include <vector>

#include "pg/trees/nodes.h"

namespace infine::pg {
namespace {

bool reads_settings(const NestedNode& nested) {
    const auto* call = NODE_AS(FuncExpr, nested.node);
    return call != nullptr &&
           (call->funcid == F_PG_SHOW_ALL_SETTINGS || call->funcid == F_CURRENT_SETTING_TEXT ||
            call->funcid == F_CURRENT_SETTING_TEXT_BOOL);
}

bool may_write(const NestedNode& nested) {
    const auto is_suspect = [](Oid function, void* /*context*/) {
        return function >= FirstNormalObjectId || func_volatile(function) == PROVOLATILE_VOLATILE;
    };
    return IsA(nested.node, CoerceToDomain) ||
           guarded([&] { return check_functions_in_node(nested.node, is_suspect, nullptr); });
}

}  // namespace

bool needs_callers_read_only_flag(List* queries) {
    const std::vector<NestedNode> nodes = nodes_in(queries);
    return std::ranges::any_of(nodes, reads_settings) && std::ranges::none_of(nodes, may_write);
}

}  // namespace infine::pg
