#include "pg/sql/json_values.h"

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// Call it inside guarded().
bool may_contain_json(Oid declared) {
    check_stack_depth();
    const Oid type = getBaseType(declared);
    if (type == JSONOID || type == RECORDOID) {
        return true;
    }
    if (const Oid element = get_element_type(type); OidIsValid(element)) {
        return may_contain_json(element);
    }
    if (get_typtype(type) != TYPTYPE_COMPOSITE) {
        return false;
    }
    TupleDesc fields = lookup_rowtype_tupdesc_copy(type, -1);
    for (int index = 0; index < fields->natts; ++index) {
        const FormData_pg_attribute& field = *TupleDescAttr(fields, index);
        if (!field.attisdropped && may_contain_json(field.atttypid)) {
            return true;
        }
    }
    return false;
}

std::string is_beyond_jsonb(const std::string& json_text) {
#if PG_VERSION_NUM >= 160000
    return "NOT pg_catalog.pg_input_is_valid(" + json_text + ", 'pg_catalog.jsonb')";
#else
    // Once the other escapes and the surrogate pairs are gone, \u0000 or a surrogate is left.
    return "pg_catalog.regexp_replace(" + json_text +
           R"(, E'\\\\[^u]|\\\\u[dD][89abAB]..\\\\u[dD][c-fC-F]..', '', 'g'))"
           R"( OPERATOR(pg_catalog.~) E'\\\\u(0000|[dD][89a-fA-F])')";
#endif
}

}  // namespace

std::string as_jsonb(const std::string& value, Oid type) {
    std::string converted = "pg_catalog.to_jsonb(" + value + ")";
    if (!guarded([&] { return may_contain_json(type); })) {
        return converted;
    }
    return "CASE WHEN " +
           is_beyond_jsonb("CAST(pg_catalog.to_json(" + value + ") AS pg_catalog.text)") +
           " THEN pg_catalog.to_jsonb(pg_catalog.concat(" + value + ")) ELSE " + converted + " END";
}

}  // namespace infine::pg
