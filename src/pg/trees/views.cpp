#include "pg/trees/views.h"

#include <algorithm>
#include <cassert>

#include "pg/backend/compat.h"
#include "pg/trees/expressions.h"

namespace infine::pg {
namespace {

// All functions in this namespace are called inside guarded().

struct ViewProperties {
    bool is_barrier = false;
    // The privileges, policies and user mappings of this role apply to the view's relations.
    Oid reader = InvalidOid;
    Oid select_rule = InvalidOid;
};

ViewProperties properties_of(Oid view) {
    ::Relation relation = table_open(view, AccessShareLock);
    ViewProperties facts;
    facts.is_barrier = RelationIsSecurityView(relation);
    facts.reader = RelationHasSecurityInvoker(relation) ? GetUserId() : relation->rd_rel->relowner;
    for (int index = 0; index < relation->rd_rules->numLocks; ++index) {
        if (relation->rd_rules->rules[index]->event == CMD_SELECT) {
            facts.select_rule = relation->rd_rules->rules[index]->ruleId;
        }
    }
    table_close(relation, NoLock);
    return facts;
}

// A view needs no USAGE on the schemas of its tables, functions and types, but its text does.
bool may_use_schemas_of_rule(Oid rule) {
    ScanKeyData keys[2];
    ScanKeyInit(&keys[0], Anum_pg_depend_classid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(RewriteRelationId));
    ScanKeyInit(&keys[1], Anum_pg_depend_objid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(rule));
    ::Relation catalog = table_open(DependRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, DependDependerIndexId, true, nullptr, 2, keys);
    bool may_name = true;
    for (HeapTuple row = systable_getnext(scan); may_name && row; row = systable_getnext(scan)) {
        const auto* dependency = reinterpret_cast<Form_pg_depend>(GETSTRUCT(row));
        const ObjectAddress object{dependency->refclassid, dependency->refobjid, 0};
        if (dependency->deptype == DEPENDENCY_NORMAL && is_objectclass_supported(object.classId)) {
            const Oid schema = get_object_namespace(&object);
            may_name = schema == InvalidOid || may_use_schema(schema);
        }
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return may_name;
}

bool may_select(Oid relation, const Bitmapset* columns) {
    const Oid caller = GetUserId();
    if (pg_class_aclcheck(relation, caller, ACL_SELECT) == ACLCHECK_OK) {
        return true;
    }
    if (pg_attribute_aclcheck_all(relation, caller, ACL_SELECT, ACLMASK_ANY) != ACLCHECK_OK) {
        return false;
    }
    for (int bit = bms_next_member(columns, -1); bit >= 0; bit = bms_next_member(columns, bit)) {
        const auto attribute = static_cast<AttrNumber>(bit + FirstLowInvalidHeapAttributeNumber);
        const AclResult result =
            attribute == InvalidAttrNumber
                ? pg_attribute_aclcheck_all(relation, caller, ACL_SELECT, ACLMASK_ALL)
                : pg_attribute_aclcheck(relation, attribute, caller, ACL_SELECT);
        if (result != ACLCHECK_OK) {
            return false;
        }
    }
    return true;
}

bool has_own_user_mapping(Oid role, Oid foreign_table) {
    return SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role),
                                 ObjectIdGetDatum(GetForeignServerIdByRelId(foreign_table)));
}

bool caller_sees_same_rows(Oid reader, const RangeTblEntry* entry) {
    const Oid caller = GetUserId();
    if (reader == caller) {
        return true;
    }
    if (check_enable_rls(entry->relid, reader, true) == RLS_ENABLED ||
        check_enable_rls(entry->relid, caller, true) == RLS_ENABLED) {
        return false;
    }
    const List* tables = entry->inh ? find_all_inheritors(entry->relid, AccessShareLock, nullptr)
                                    : lappend_oid(NIL, entry->relid);
    for (int index = 0; index < list_length(tables); ++index) {
        const Oid table = list_nth_oid(tables, index);
        if (get_rel_relkind(table) == RELKIND_FOREIGN_TABLE &&
            (has_own_user_mapping(reader, table) || has_own_user_mapping(caller, table))) {
            return false;
        }
    }
    return true;
}

bool may_read_relations_of(Query* query, Oid reader) {
    for (int index = 0; index < list_length(query->rtable); ++index) {
        auto* entry = static_cast<RangeTblEntry*>(list_nth(query->rtable, index));
        if (reads_relation(entry) && !(may_select(entry->relid, selected_columns(query, entry)) &&
                                       caller_sees_same_rows(reader, entry))) {
            return false;
        }
    }
    return true;
}

}  // namespace

bool is_view(const RangeTblEntry* entry) {
    return reads_relation(entry) && entry->relkind == RELKIND_VIEW;
}

std::vector<Oid> views_in(const std::vector<NestedNode>& nodes) {
    std::vector<Oid> views;
    for (const NestedNode& nested : nodes) {
        if (const auto* entry = NODE_AS(RangeTblEntry, nested.node); entry && is_view(entry)) {
            views.push_back(entry->relid);
        }
    }
    return views;
}

Query* view_definition(Oid view) {
    return guarded([&] {
        ::Relation relation = table_open(view, AccessShareLock);
        auto* definition = static_cast<Query*>(copyObjectImpl(get_view_query(relation)));
        table_close(relation, NoLock);
        AcquireRewriteLocks(definition, false, false);
        return definition;
    });
}

bool may_expand_view(Oid view, Query* definition) {
    assert(definition->commandType == CMD_SELECT);
    const ViewProperties facts = guarded([&] { return properties_of(view); });
    if (facts.is_barrier || !guarded([&] { return may_use_schemas_of_rule(facts.select_rule); })) {
        return false;
    }
    return std::ranges::all_of(nodes_in(definition), [&](const NestedNode& nested) {
        if (auto* query = NODE_AS(Query, nested.node)) {
            return guarded([&] { return may_read_relations_of(query, facts.reader); });
        }
        return using_finds_its_operators(nested.node);
    });
}

}  // namespace infine::pg
