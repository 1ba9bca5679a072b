#include "pg/recording/table.h"

#include <algorithm>
#include <cassert>

#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

constexpr const char* kRestoreName =
    "Give it back its name and schema. If it is an index that was dropped, create it as "
    "the extension's script does.";

[[noreturn]] void refuse_altered(const std::string& name, const std::string& remedy) {
    refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
           "relation \"" + name + "\" of extension \"infine\" has been altered", remedy);
}

// A column that was added and dropped again stays in the descriptor, after those of the layout.
void require_columns(TupleDesc descriptor, const Layout& layout) {
    const int wanted = static_cast<int>(layout.types.size());
    for (int column = 0; column < std::max(wanted, descriptor->natts); ++column) {
        const auto* attribute =
            column < descriptor->natts ? TupleDescAttr(descriptor, column) : nullptr;
        if (attribute == nullptr || attribute->attisdropped) {
            if (column < wanted) {
                refuse_altered(layout.table,
                               "It has lost its column number " + std::to_string(column + 1) +
                                   ". Add that column again with its values, then dump and "
                                   "restore the database, which puts it back in its place.");
            }
            continue;
        }
        const std::string name = '"' + std::string(NameStr(attribute->attname)) + '"';
        if (column >= wanted) {
            refuse_altered(layout.table, "Move the added column " + name +
                                             " to a table of your own, and drop it from this one.");
        }
        if (attribute->atttypid != layout.types[column]) {
            const char* type = guarded([&] { return format_type_be(layout.types[column]); });
            refuse_altered(layout.table,
                           "Change the type of column " + name + " back to " + type + ".");
        }
    }
}

ScanKeyData equals(::Relation relation, int column, RegProcedure equality, Datum value) {
    return guarded([&] {
        ScanKeyData key;
        ScanKeyEntryInitialize(&key, 0, static_cast<AttrNumber>(column + 1), BTEqualStrategyNumber,
                               InvalidOid, TupleDescAttr(relation->rd_att, column)->attcollation,
                               equality, value);
        return key;
    });
}

std::string to_string(Datum value) {
    return guarded([&] { return TextDatumGetCString(value); });
}

// PostgreSQL exports no setval without a check of rights. It runs no user's code, and after an
// error the abort restores the role. Call it inside guarded().
void set_sequence_as_owner(Oid sequence, int64 value) {
    Oid role = InvalidOid;
    int context = 0;
    GetUserIdAndSecContext(&role, &context);
    SetUserIdAndSecContext(
        GetSysCacheOid1(RELOID, Anum_pg_class_relowner, ObjectIdGetDatum(sequence)),
        context | SECURITY_LOCAL_USERID_CHANGE);
    OidFunctionCall2(F_SETVAL_REGCLASS_INT8, ObjectIdGetDatum(sequence), Int64GetDatum(value));
    SetUserIdAndSecContext(role, context);
}

}  // namespace

Oid extension_schema(FunctionCallInfo fcinfo) {
    return guarded([&] { return get_func_namespace(fcinfo->flinfo->fn_oid); });
}

Oid extension_relation(Oid schema, const char* name) {
    const Oid relation = guarded([&] { return get_relname_relid(name, schema); });
    if (!OidIsValid(relation)) {
        refuse_altered(name, kRestoreName);
    }
    return relation;
}

// The table must belong to the extension, because until ALTER EXTENSION creates it, anyone who may
// create a table in the schema can take its name.
bool has_table(Oid schema, const Layout& layout) {
    return guarded([&] {
        const Oid table = get_relname_relid(layout.table, schema);
        const Oid runs = get_relname_relid(runs::kLayout.table, schema);
        return OidIsValid(table) && getExtensionOfObject(RelationRelationId, table) ==
                                        getExtensionOfObject(RelationRelationId, runs);
    });
}

int64 next_id(Oid schema, const char* sequence, int64 taken) {
    const Oid found = extension_relation(schema, sequence);
    return guarded([&] {
        // Under this short lock, no call sets the sequence back behind an id that another has
        // drawn.
        LockRelationOid(found, RowExclusiveLock);
        LockDatabaseObject(RelationRelationId, found, 0, ExclusiveLock);
        int64 id = nextval_internal(found, false);
        if (id <= taken) {
            set_sequence_as_owner(found, taken);
            id = nextval_internal(found, false);
        }
        UnlockDatabaseObject(RelationRelationId, found, 0, ExclusiveLock);
        return id;
    });
}

std::string Table::Row::text(int column) const {
    return to_string(value(column));
}

std::vector<std::string> Table::Row::texts(int column) const {
    Datum* elements = nullptr;
    int count = 0;
    guarded([&] {
        deconstruct_array(DatumGetArrayTypeP(value(column)), TEXTOID, -1, false, TYPALIGN_INT,
                          &elements, nullptr, &count);
    });
    std::vector<std::string> texts;
    for (const Datum element : std::span(elements, count)) {
        texts.push_back(to_string(element));
    }
    return texts;
}

Table::Table(Oid schema, const Layout& layout, LOCKMODE lock) : schema_(schema), layout_(layout) {
    const Oid table = extension_relation(schema, layout.table);
    guarded([&] {
        relation_ = table_open(table, lock);
        executor_ = CreateExecutorState();
    });
    if (relation_->rd_rel->relkind != RELKIND_RELATION) {
        refuse_altered(layout.table, kRestoreName);
    }
    require_columns(relation_->rd_att, layout);
}

void Table::scan(Oid index, Snapshot snapshot, std::span<ScanKeyData> keys, const Visitor& visit) {
    SysScanDesc scan = guarded([&] {
        return systable_beginscan(relation_, index, OidIsValid(index), snapshot,
                                  static_cast<int>(keys.size()), keys.data());
    });
    MemoryContext row_memory = guarded([&] { return GetPerTupleMemoryContext(executor_); });
    const auto advance = [&] {
        CHECK_FOR_INTERRUPTS();
        MemoryContextReset(row_memory);
        if (systable_getnext(scan) == nullptr) {
            return false;
        }
        slot_getallattrs(scan->slot);
        return true;
    };
    while (guarded(advance)) {
        const MemoryScope scope(row_memory);
        visit(Row(scan->slot));
    }
    guarded([&] { systable_endscan(scan); });
}

void Table::scan_id(int64 id, const Visitor& visit) {
    std::array keys{equals(relation_, runs::kRunId, F_INT8EQ, Int64GetDatum(id))};
    scan(extension_relation(schema_, layout_.index_by_id), SnapshotSelf, keys, visit);
}

void Table::scan_profile(const std::string& profile, const std::string& owner,
                         const Visitor& visit) {
    assert(layout_.index_by_profile != nullptr);
    NameData name;
    namestrcpy(&name, owner.c_str());
    std::array keys{equals(relation_, runs::kProfile, F_TEXTEQ, text_datum(profile)),
                    equals(relation_, runs::kOwner, F_NAMEEQ, NameGetDatum(&name))};
    scan(extension_relation(schema_, layout_.index_by_profile), SnapshotSelf, keys, visit);
}

void Table::scan_latest(const Visitor& visit) {
    scan(InvalidOid, SnapshotSelf, {}, visit);
}

void Table::scan_in_snapshot(const Visitor& visit) {
    scan(InvalidOid, GetActiveSnapshot(), {}, visit);
}

int64 Table::greatest_id() {
    const Oid index_id = extension_relation(schema_, layout_.index_by_id);
    return guarded([&] {
        ::Relation index = index_open(index_id, AccessShareLock);
        // Anyone who may create an index in the schema can take the name of one that was dropped.
        if (index->rd_index->indrelid != RelationGetRelid(relation_)) {
            elog(ERROR, "index \"%s\" is not of table \"%s\"", layout_.index_by_id, layout_.table);
        }
        SnapshotData dirty;
        InitDirtySnapshot(dirty);
        SysScanDesc scan = systable_beginscan_ordered(relation_, index, &dirty, 0, nullptr);
        HeapTuple row = systable_getnext_ordered(scan, BackwardScanDirection);
        bool is_null = false;
        const int64 id =
            row != nullptr ? DatumGetInt64(heap_getattr(row, 1, relation_->rd_att, &is_null)) : 0;
        systable_endscan_ordered(scan);
        index_close(index, AccessShareLock);
        return id;
    });
}

void Table::insert(std::initializer_list<std::optional<Datum>> values) {
    assert(values.size() == layout_.types.size());
    guarded([&] {
        CHECK_FOR_INTERRUPTS();
        if (target_ == nullptr) {
            target_ = makeNode(ResultRelInfo);
            InitResultRelInfo(target_, relation_, 0, nullptr, 0);
            ExecOpenIndices(target_, false);
            new_row_ = table_slot_create(relation_, &executor_->es_tupleTable);
        }
        ExecClearTuple(new_row_);
        int column = 0;
        for (const std::optional<Datum>& value : values) {
            new_row_->tts_values[column] = value.value_or(0);
            new_row_->tts_isnull[column++] = !value;
        }
        // Any columns after those of the layout are dropped ones, and get NULL.
        std::fill(new_row_->tts_isnull + column, new_row_->tts_isnull + relation_->rd_att->natts,
                  true);
        ExecStoreVirtualTuple(new_row_);
        simple_table_tuple_insert(relation_, new_row_);
#if PG_VERSION_NUM >= 160000
        ExecInsertIndexTuples(target_, new_row_, executor_, false, false, nullptr, NIL, false);
#else
        ExecInsertIndexTuples(target_, new_row_, executor_, false, false, nullptr, NIL);
#endif
        ResetPerTupleExprContext(executor_);
    });
}

void Table::remove_id(int64 id, const std::function<bool(const Row&)>& only_if) {
    scan_id(id, [&](const Row& row) {
        if (!only_if || only_if(row)) {
            guarded([&] { simple_table_tuple_delete(relation_, row.place(), InvalidSnapshot); });
        }
    });
}

void Table::close() {
    guarded([&] {
        if (target_ != nullptr) {
            ExecCloseIndices(target_);
        }
        ExecResetTupleTable(executor_->es_tupleTable, false);
        FreeExecutorState(executor_);
        table_close(relation_, NoLock);
    });
}

}  // namespace infine::pg
