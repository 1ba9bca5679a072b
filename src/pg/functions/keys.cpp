// infine_keys lists the minimal unique column combinations.
#include "core/questions/keys.h"

#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"

namespace infine::pg {
namespace {

struct KeysArgument {
    enum Index : std::uint8_t { kQuery, kNulls, kMaxSize };
};

void notify_duplicates(Call& call, std::optional<StepId> join) {
    const char* subquery = join ? call.display(*join).c_str() : nullptr;
    guarded([&] {
        ereport(NOTICE, errmsg("query returns duplicate rows, so it has no key"),
                subquery == nullptr ? 0 : errdetail("This join repeats them: %s", subquery),
                errhint("Add DISTINCT, or select a column that tells them apart."));
    });
}

void list_keys(FunctionCallInfo fcinfo) {
    Arguments arguments = read_query_and_nulls(fcinfo, KeysArgument::kQuery, KeysArgument::kNulls);
    arguments.options.max_lhs =
        bound_argument(fcinfo, KeysArgument::kMaxSize, "max_size", "columns that a key may have");
    arguments.options.applies_distinct = true;
    arguments.detail = Detail::kJoins;
    ResultRows result(fcinfo);
    Call call(arguments);
    const Keys keys = call.ask(find_keys);
    call.close();
    if (keys.has_duplicates) {
        notify_duplicates(call, keys.repeating_join);
    } else if (keys.has_fewer_than_two_rows) {
        guarded([] {
            ereport(NOTICE, errmsg("query returns fewer than two rows, so its key has no columns"));
        });
    } else if (keys.columns.empty()) {
        guarded([&] {
            ereport(NOTICE,
                    errmsg("every key has more columns than max_size, which is %zu",
                           arguments.options.max_lhs),
                    errhint("Raise max_size, or leave it out."));
        });
    }
    NameDatums names(names_of(call.plan().outputs));
    for (std::size_t index = 0; index < keys.columns.size(); ++index) {
        result.add({names.array(keys.columns.lhs(index))});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_keys, list_keys)

}  // namespace infine::pg
