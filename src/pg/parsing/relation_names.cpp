#include "pg/parsing/relation_names.h"

#include <algorithm>
#include <vector>

#include "core/runtime/interrupts.h"
#include "pg/parsing/typed_text.h"
#include "pg/printing/names.h"
#include "pg/trees/nodes.h"

namespace infine::pg {
namespace {

// Two names that consist of quotes, and some spaces.
constexpr std::size_t kMaxTextBytes = std::size_t{5} * NAMEDATALEN;

struct Listed {
    Oid relation;
    Oid schema;
    NameData name;
};

// No index finds a name in another letter case. Call it inside guarded().
List* list_tables_and_views() {
    List* listed = NIL;
    ::Relation catalog = table_open(RelationRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, nullptr, 0, nullptr);
    while (HeapTuple tuple = systable_getnext(scan)) {
        const auto* row = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
        if (row->relkind == RELKIND_RELATION || row->relkind == RELKIND_PARTITIONED_TABLE ||
            row->relkind == RELKIND_VIEW || row->relkind == RELKIND_MATVIEW ||
            row->relkind == RELKIND_FOREIGN_TABLE) {
            auto* entry = static_cast<Listed*>(palloc(sizeof(Listed)));
            *entry = {row->oid, row->relnamespace, row->relname};
            listed = lappend(listed, entry);
        }
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return listed;
}

// The relations that have one of these names in some letter case, under each name that finds them.
std::vector<DottedName> similar_names(std::vector<DottedName> readings) {
    for (DottedName& reading : readings) {
        reading = folded(reading);
    }
    std::vector<DottedName> similar;
    List* all = guarded(list_tables_and_views);
    for (const Listed* listed : elements<Listed>(all)) {
        check_for_interrupts();
        const std::string name = NameStr(listed->name);
        const std::string folded_name = folded(name);
        if (std::ranges::count(readings, DottedName{folded_name}) > 0 &&
            guarded([&] { return RelationIsVisible(listed->relation); })) {
            similar.push_back({name});
        } else if (readings.back().size() == 2 && readings.back()[1] == folded_name) {
            const char* schema =
                guarded([&] { return get_namespace_name_or_temp(listed->schema); });
            if (schema != nullptr && folded(schema) == readings.back()[0]) {
                similar.push_back({schema, name});
            }
        }
    }
    list_free_deep(all);
    return similar;
}

std::string name_as_sql(DottedName name) {
    std::ranges::transform(name, name.begin(), identifier);
    return separated(name, ".");
}

}  // namespace

std::optional<std::string> relation_called(const std::string& text) {
    if (text.size() > kMaxTextBytes) {
        return std::nullopt;
    }
    std::vector<DottedName> readings = readings_of_name(text);
    readings.insert(readings.begin(), DottedName{text});
    const std::vector<DottedName> similar = similar_names(readings);
    if (const auto exact = std::ranges::find_first_of(readings, similar); exact != readings.end()) {
        return name_as_sql(*exact);
    }
    std::vector<std::string> names(similar.size());
    std::ranges::transform(similar, names.begin(), name_as_sql);
    if (names.size() > 1) {
        std::ranges::sort(names);
        refuse(ERRCODE_AMBIGUOUS_ALIAS, "relation name \"" + text + "\" is ambiguous",
               "Use " + separated(names, " or ") + '.');
    }
    return names.empty() ? std::nullopt : std::optional(names.front());
}

}  // namespace infine::pg
