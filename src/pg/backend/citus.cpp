#include "pg/backend/citus.h"

namespace infine::pg {
namespace {

Oid citus_catalog(const char* name) {
    return guarded([&] { return get_relname_relid(name, PG_CATALOG_NAMESPACE); });
}

// `visit` gets a function that gives a column of the row by its name. It runs inside guarded().
template <typename Visit>
void visit_rows_about(Oid table, const char* catalog_name, Visit visit) {
    const Oid catalog = citus_catalog(catalog_name);
    if (!OidIsValid(catalog)) {
        return;
    }
    guarded([&] {
        ::Relation relation = table_open(catalog, AccessShareLock);
        ScanKeyData key;
        ScanKeyInit(&key, get_attnum(catalog, "logicalrelid"), BTEqualStrategyNumber, F_OIDEQ,
                    ObjectIdGetDatum(table));
        SysScanDesc scan = systable_beginscan(relation, InvalidOid, false, nullptr, 1, &key);
        while (HeapTuple row = systable_getnext(scan)) {
            visit([&](const char* column) {
                bool is_null = false;
                const Datum value = heap_getattr(row, get_attnum(catalog, column),
                                                 RelationGetDescr(relation), &is_null);
                return is_null ? Datum(0) : value;
            });
        }
        systable_endscan(scan);
        table_close(relation, AccessShareLock);
    });
}

}  // namespace

bool is_citus_installed() {
    return OidIsValid(citus_catalog("pg_dist_partition"));
}

std::optional<CitusTable> citus_table(Oid table) {
    std::optional<CitusTable> found;
    visit_rows_about(table, "pg_dist_partition", [&](auto column) {
        const Datum key = column("partkey");
        found = {key == 0 ? AttrNumber(InvalidAttrNumber)
                          : static_cast<Var*>(stringToNode(TextDatumGetCString(key)))->varattno,
                 DatumGetInt32(column("colocationid"))};
    });
    return found;
}

std::size_t count_citus_shards(Oid table) {
    std::size_t count = 0;
    visit_rows_about(table, "pg_dist_shard", [&](auto /*column*/) { ++count; });
    return count;
}

}  // namespace infine::pg
