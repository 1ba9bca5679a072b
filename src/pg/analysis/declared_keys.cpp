#include "pg/analysis/declared_keys.h"

#include <algorithm>

#include "pg/backend/fence.h"
#include "pg/values/value_coding.h"

namespace infine::pg {
namespace {

// Returns whether a scan of the table may repeat a primary key. The key does not cover inheritance
// children, and a deferrable key is not checked until its triggers have fired.
bool may_repeat_primary_key(Oid table) {
    return guarded([&] {
        const List* family = find_all_inheritors(table, NoLock, nullptr);
        if (list_length(family) > 1 && get_rel_relkind(table) != RELKIND_PARTITIONED_TABLE) {
            return true;
        }
        Oid constraint = InvalidOid;
        get_primary_key_attnos(table, false, &constraint);
        bool has_pending_triggers = false;
        for (int index = 0; index < list_length(family); ++index) {
            has_pending_triggers |= AfterTriggerPendingOnRel(list_nth_oid(family, index));
        }
        // get_primary_key_attnos() sets `constraint` only for a key that is not deferrable.
        return has_pending_triggers && !OidIsValid(constraint);
    });
}

}  // namespace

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

void add_primary_keys(QueryTree& tree) {
    for (StepId id = 0; id < tree.steps.size(); ++id) {
        if (tree.steps[id].op != Operator::kTable) {
            continue;
        }
        const Oid table = tree.steps[id].item->written->relid;
        const std::vector<DeclaredKey> keys = declared_keys_of(table);
        const auto may_select = [&](AttrNumber attribute) {
            return guarded([&] {
                return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
                       pg_attribute_aclcheck(table, attribute, GetUserId(), ACL_SELECT) ==
                           ACLCHECK_OK;
            });
        };
        if (keys.empty() || !keys[0].is_primary ||
            !std::ranges::all_of(keys[0].attributes, may_select) || may_repeat_primary_key(table)) {
            continue;
        }
        for (const AttrNumber attribute : keys[0].attributes) {
            const Var* var = guarded([&] {
                ColumnType column;
                get_atttypetypmodcoll(table, attribute, &column.type, &column.typmod,
                                      &column.collation);
                return makeVar(1, attribute, column.type, column.typmod, column.collation, 0);
            });
            tree.steps[id].primary_key.push_back(tree.attribute_column(id, var));
        }
    }
}

}  // namespace infine::pg
