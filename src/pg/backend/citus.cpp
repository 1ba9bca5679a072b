#include "pg/backend/citus.h"

namespace infine::pg {
namespace {

Oid catalog_of_citus_tables() {
    return guarded([] { return get_relname_relid("pg_dist_partition", PG_CATALOG_NAMESPACE); });
}

// Returns the named column of a catalog row, or 0 for NULL. Call it inside guarded().
Datum column_named(const char* name, HeapTuple row, ::Relation catalog) {
    bool is_null = false;
    const Datum value = heap_getattr(row, get_attnum(RelationGetRelid(catalog), name),
                                     RelationGetDescr(catalog), &is_null);
    return is_null ? 0 : value;
}

}  // namespace

bool is_citus_installed() {
    return OidIsValid(catalog_of_citus_tables());
}

std::optional<CitusTable> citus_table(Oid table) {
    const Oid catalog_id = catalog_of_citus_tables();
    if (!OidIsValid(catalog_id)) {
        return std::nullopt;
    }
    std::optional<CitusTable> found;
    guarded([&] {
        ::Relation catalog = table_open(catalog_id, AccessShareLock);
        ScanKeyData key;
        ScanKeyInit(&key, get_attnum(catalog_id, "logicalrelid"), BTEqualStrategyNumber, F_OIDEQ,
                    ObjectIdGetDatum(table));
        const Oid index =
            get_relname_relid("pg_dist_partition_logical_relid_index", PG_CATALOG_NAMESPACE);
        SysScanDesc scan = systable_beginscan(catalog, index, OidIsValid(index), nullptr, 1, &key);
        if (HeapTuple row = systable_getnext(scan)) {
            found.emplace().colocation_group =
                DatumGetInt32(column_named("colocationid", row, catalog));
            if (const Datum column = column_named("partkey", row, catalog)) {
                found->distribution_column =
                    static_cast<Var*>(stringToNode(TextDatumGetCString(column)))->varattno;
            }
        }
        systable_endscan(scan);
        table_close(catalog, AccessShareLock);
    });
    return found;
}

}  // namespace infine::pg
