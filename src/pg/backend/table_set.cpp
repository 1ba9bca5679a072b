#include "pg/backend/table_set.h"

#include <set>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// For partitions, the planner trusts the relation cache, which can be behind the catalog.
List* children_of(Oid table) {
    // The planner lists any constant of type oid among a query's relations.
    if (const char kind = get_rel_relkind(table); kind != RELKIND_PARTITIONED_TABLE) {
        return kind == '\0' ? NIL : find_inheritance_children(table, NoLock);
    }
    List* children = NIL;
    if (::Relation relation = try_relation_open(table, AccessShareLock)) {
        PartitionDesc partitions = RelationGetPartitionDesc(relation, true);
        for (int index = 0; index < partitions->nparts; ++index) {
            children = lappend_oid(children, partitions->oids[index]);
        }
        relation_close(relation, NoLock);
    }
    return children;
}

}  // namespace

TableSet table_set_of(std::span<const Oid> relations) {
    TableSet set;
    for (const Oid relation : relations) {
        const char* schema =
            guarded([&] { return get_namespace_name(get_rel_namespace(relation)); });
        set.names.emplace_back(
            schema != nullptr ? schema : "",
            schema != nullptr && guarded([&] { return RelationIsVisible(relation); }));
    }
    set.members.assign(relations.begin(), relations.end());
    std::set<Oid> expanded;
    for (std::size_t next = 0; next < set.members.size(); ++next) {
        const Oid table = set.members[next];
        const List* children =
            expanded.insert(table).second ? guarded([&] { return children_of(table); }) : NIL;
        for (int index = 0; index < list_length(children); ++index) {
            set.members.push_back(list_nth_oid(children, index));
        }
    }
    return set;
}

}  // namespace infine::pg
