// infine_normalize: a script that stores a query's result without its repeats.
#include "pg/call/call.h"
#include "pg/call/schema_argument.h"
#include "pg/call/sql_function.h"
#include "pg/call/storage_checks.h"
#include "pg/sql/normalize_script.h"

namespace infine::pg {
namespace {

struct NormalizeArgument {
    enum Index : std::uint8_t { kQuery, kSchema, kNulls };
};

std::string normalize(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_for_all_steps(fcinfo, NormalizeArgument::kQuery, NormalizeArgument::kNulls);
    const std::string schema = schema_argument(fcinfo, NormalizeArgument::kSchema);
    Call call(arguments);
    const EntityModel model = with_referrers_first(call.entities_in_memory());
    SqlStorageChecks checks(call);
    const std::vector<NormalTable> tables = normal_tables(model, checks);
    // The grain has such a column too, and leaves it NULL wherever the key is set.
    for (const NormalTable& table : tables) {
        std::ranges::for_each(table.set_without_key, [&](Position at) { checks.allow_null(at); });
    }
    call.close();
    return normalize_script(call.query(), checks.columns(), model, tables, schema);
}

}  // namespace

INFINE_SQL_FUNCTION(infine_normalize, normalize)

}  // namespace infine::pg
