// infine_entities lists the grain of a result and the entities that its rows repeat.
#include "pg/call/result_rows.h"
#include "pg/call/sql_function.h"

namespace infine::pg {
namespace {

struct EntitiesArgument {
    enum Index : std::uint8_t { kQuery, kNulls, kMaxError };
};

void list_entities(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_for_all_steps(fcinfo, EntitiesArgument::kQuery, EntitiesArgument::kNulls);
    const double max_error = max_error_argument(fcinfo, EntitiesArgument::kMaxError);
    ResultRows result(fcinfo);
    Call call(arguments);
    const EntityModel model = call.entities(max_error);
    call.close();

    NameDatums keys(names_of(call.plan().outputs));
    NameDatums columns(names_of(call.plan().outputs));
    SharedTexts texts(call);
    std::size_t number = 0;
    for (const Entity& entity : model.entities) {
        result.add({integer_cell(++number), entity.key ? keys.array(*entity.key) : Cell(),
                    columns.array(entity.columns), bigint_cell(entity.rows),
                    float_cell(entity.error), float_cell(entity.evidence),
                    texts.subquery(entity.step)});
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_entities, list_entities)

}  // namespace infine::pg
