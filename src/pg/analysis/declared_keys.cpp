#include "pg/analysis/declared_keys.h"

#include <algorithm>

#include "pg/backend/fence.h"

namespace infine::pg {

std::vector<DeclaredKey> declared_keys_of(Oid table) {
    const List* indexes = guarded([&] {
        ::Relation relation = relation_open(table, AccessShareLock);
        List* listed = RelationGetIndexList(relation);
        relation_close(relation, NoLock);
        return listed;
    });
    std::vector<DeclaredKey> keys;
    for (int position = 0; position < list_length(indexes); ++position) {
        HeapTuple row = guarded([&] {
            return SearchSysCacheCopy1(INDEXRELID,
                                       ObjectIdGetDatum(list_nth_oid(indexes, position)));
        });
        const auto* form =
            row == nullptr ? nullptr : reinterpret_cast<Form_pg_index>(GETSTRUCT(row));
        if (form != nullptr && form->indisunique && form->indisvalid &&
            heap_attisnull(row, Anum_pg_index_indpred, nullptr) &&
            heap_attisnull(row, Anum_pg_index_indexprs, nullptr)) {
            keys.push_back({{form->indkey.values, form->indkey.values + form->indnkeyatts},
                            form->indisprimary});
        }
    }
    std::ranges::stable_sort(keys, std::greater{}, &DeclaredKey::is_primary);
    return keys;
}

}  // namespace infine::pg
