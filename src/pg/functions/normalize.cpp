// infine_normalize: a script that stores a query's result without its repeats.
#include "pg/call/call.h"
#include "pg/call/sql_function.h"
#include "pg/sql/normalize_script.h"

namespace infine::pg {
namespace {

struct NormalizeArgument {
    enum Index : std::uint8_t { kQuery, kSchema, kNulls };
};

std::string schema_argument(FunctionCallInfo fcinfo) {
    const std::string hint = "Give the name of the schema for the new tables, without quotes.";
    if (PG_ARGISNULL(NormalizeArgument::kSchema)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "schema must not be null", hint);
    }
    std::string schema = text_argument(fcinfo, NormalizeArgument::kSchema);
    if (schema.empty()) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "schema must not be empty", hint);
    }
    if (schema.size() >= NAMEDATALEN) {
        refuse(ERRCODE_NAME_TOO_LONG, "schema name is too long",
               "Give a name of at most " + std::to_string(NAMEDATALEN - 1) + " bytes.");
    }
    if (schema.starts_with("pg_")) {
        refuse(ERRCODE_RESERVED_NAME, "unacceptable schema name \"" + schema + '"',
               "Choose a name that does not begin with \"pg_\".");
    }
    return schema;
}

std::string normalize(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_for_all_steps(fcinfo, NormalizeArgument::kQuery, NormalizeArgument::kNulls);
    const std::string schema = schema_argument(fcinfo);
    Call call(arguments);
    const Anatomy anatomy = call.entities_in_memory();
    const std::vector<ColumnType> types = call.output_types();
    call.close();
    return normalize_script(call.query(), types, anatomy, arguments.options.nulls, schema);
}

}  // namespace

INFINE_SQL_FUNCTION(infine_normalize, normalize)

}  // namespace infine::pg
