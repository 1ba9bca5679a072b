#include "pg/call/schema_argument.h"

#include <algorithm>

#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/call/arguments.h"
#include "pg/parsing/typed_text.h"
#include "pg/printing/names.h"

namespace infine::pg {
namespace {

// No index finds a name in another letter case. Call it inside guarded().
List* list_schema_names() {
    List* names = NIL;
    ::Relation catalog = table_open(NamespaceRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, nullptr, 0, nullptr);
    while (HeapTuple tuple = systable_getnext(scan)) {
        const auto* row = reinterpret_cast<Form_pg_namespace>(GETSTRUCT(tuple));
        names = lappend(names, pstrdup(NameStr(row->nspname)));
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return names;
}

std::vector<std::string> schemas_like(const std::string& name) {
    const std::string wanted = folded(name);
    std::vector<std::string> similar;
    List* all = guarded(list_schema_names);
    for (const char* schema : elements<char>(all)) {
        check_for_interrupts();
        if (folded(schema) == wanted) {
            similar.emplace_back(schema);
        }
    }
    list_free_deep(all);
    return similar;
}

// SQL folds the letters of an identifier. Any other name could only be written in quotes.
std::string name_of_new_schema(const std::string& name) {
    const auto is_of_identifier = [](char next) {
        return IS_HIGHBIT_SET(next) || std::isalnum(next) != 0 || next == '_' || next == '$';
    };
    if (!std::ranges::all_of(name, is_of_identifier)) {
        return name;
    }
    return guarded([&] { return downcase_identifier(name.c_str(), name.size(), false, false); });
}

std::string schema_called(const std::string& text) {
    const std::string name = trimmed(text);
    if (const DottedName parts = readings_of_name(text).back();
        parts.size() == 1 && parts.front() != name) {
        return parts.front();
    }
    std::vector<std::string> similar = schemas_like(name);
    for (const std::string& exact : {text, name}) {
        if (std::ranges::count(similar, exact) > 0) {
            return exact;
        }
    }
    if (similar.size() > 1) {
        std::ranges::sort(similar);
        std::ranges::transform(similar, similar.begin(), identifier);
        refuse(ERRCODE_AMBIGUOUS_ALIAS, "schema name \"" + text + "\" is ambiguous",
               "Use " + separated(similar, " or ") + '.');
    }
    return similar.empty() ? name_of_new_schema(name) : similar.front();
}

}  // namespace

std::string schema_argument(FunctionCallInfo fcinfo, int index) {
    const std::string hint = "Give the name of the schema for the new tables.";
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "schema must not be null", hint);
    }
    std::string schema = schema_called(text_argument(fcinfo, index));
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

}  // namespace infine::pg
