// Decides whether a step can be run on each shard separately.
//
// A Distribution is derived bottom-up. A table has one if it is a Citus table or has foreign
// partitions, and its key is the distribution or partition column. A step with one input keeps its
// input's, unless it must see all rows at once. A join has one if its inputs are colocated and an
// equality pairs their keys, or if one input is a reference table and the other is not NULL-padded.
// A key on the nullable side of an outer join becomes a padded key, because its NULLs can be on any
// shard.

#include "pg/sql/shards.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "pg/analysis/query_tree.h"
#include "pg/backend/citus.h"
#include "pg/backend/compat.h"
#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// A Partitioning is copied from a partitioned table's relcache entry into the current memory
// context.
struct Partitioning {
    int count;
    Oid* partitions;
    PartitionBoundInfo bounds;
    // The attribute is 0 unless the partition key is one column whose equal values are always in
    // one partition.
    AttrNumber attribute;
    Oid type;
    Oid family;
    Oid collation;
    int16 length;
    bool is_by_value;
};

struct Distribution {
    Shards shards;
    Partitioning partitioning;
    std::optional<CitusTable> citus{};

    bool is_replicated() const { return citus && !citus->is_distributed(); }
};

Partitioning partitioning_of(Oid table) {
    ::Relation relation = relation_open(table, AccessShareLock);
    PartitionKey key = RelationGetPartitionKey(relation);
    PartitionDesc described = RelationGetPartitionDesc(relation, true);
    Partitioning partitioning{
        .count = described->nparts,
        .partitions = static_cast<Oid*>(palloc(sizeof(Oid) * (described->nparts + 1))),
        .bounds =
            described->nparts == 0 ? nullptr : partition_bounds_copy(described->boundinfo, key),
        .attribute = 0,
        .type = key->parttypid[0],
        .family = key->partopfamily[0],
        .collation = key->partcollation[0],
        .length = key->parttyplen[0],
        .is_by_value = key->parttypbyval[0]};
    std::copy_n(described->oids, partitioning.count, partitioning.partitions);
    // The bounds of a hash partition are two integers, whatever the key.
    if (key->strategy == PARTITION_STRATEGY_HASH) {
        partitioning.type = InvalidOid;
    }
    if (key->partnatts == 1 && key->partcollation[0] == key->parttypcoll[0] &&
        op_in_opfamily(lookup_type_cache(getBaseType(key->parttypid[0]), TYPECACHE_EQ_OPR)->eq_opr,
                       partitioning.family)) {
        partitioning.attribute = key->partattrs[0];
    }
    relation_close(relation, NoLock);
    return partitioning;
}

bool has_row_security(Oid table) {
    return check_enable_rls(table, InvalidOid, true) == RLS_ENABLED;
}

bool can_read_directly(Oid partition) {
    LockRelationOid(partition, AccessShareLock);
    const Oid schema = get_rel_namespace(partition);
    return OidIsValid(schema) && may_use_schema(schema) && !has_row_security(partition) &&
           pg_class_aclcheck(partition, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

Distribution distribution_of_citus_table(const AnalysedQuery& query, StepId step,
                                         CitusTable citus) {
    Distribution distribution{{}, {}, citus};
    distribution.shards.partitions.emplace_back();
    for (ColumnId column = 0; column < query.plan().columns.size(); ++column) {
        if (query.plan().columns[column].origin == step &&
            query.attribute_of(column) == citus.distribution_column) {
            distribution.shards.keys.push_back(column);
        }
    }
    return distribution;
}

bool has_foreign_partition(TableReference table) {
    return table.includes_children && guarded([&] {
               if (get_rel_relkind(table.relation) != RELKIND_PARTITIONED_TABLE) {
                   return false;
               }
               const Partitioning partitioning = partitioning_of(table.relation);
               return std::any_of(partitioning.partitions,
                                  partitioning.partitions + partitioning.count, [](Oid partition) {
                                      return get_rel_relkind(partition) == RELKIND_FOREIGN_TABLE;
                                  });
           });
}

std::optional<Distribution> distribution_of_table(const AnalysedQuery& query, StepId step) {
    const std::optional<TableReference> table = query.table_of(step);
    if (const auto citus = table ? citus_table(table->relation) : std::nullopt) {
        return distribution_of_citus_table(query, step, *citus);
    }
    if (!table || !has_foreign_partition(*table)) {
        return std::nullopt;
    }
    Distribution distribution{{}, guarded([&] { return partitioning_of(table->relation); })};
    const std::span<const Oid> partitions(distribution.partitioning.partitions,
                                          distribution.partitioning.count);
    Shards& shards = distribution.shards;
    // A partition may have its own expression for a virtual column, which its parent ignores.
    shards.can_read_partitions_directly = !query.has_virtual_columns(step) && !guarded([&] {
        return has_row_security(table->relation);
    });
    for (const Oid partition : partitions) {
        shards.partitions.push_back({{step, partition}});
        shards.can_read_partitions_directly = shards.can_read_partitions_directly &&
                                              guarded([&] { return can_read_directly(partition); });
    }
    for (ColumnId column = 0; column < query.plan().columns.size(); ++column) {
        if (query.plan().columns[column].origin == step) {
            // A partition's whole row has another type, and maybe another order.
            const std::optional<AttrNumber> attribute = query.attribute_of(column);
            shards.can_read_partitions_directly =
                shards.can_read_partitions_directly && attribute.has_value();
            if (attribute == distribution.partitioning.attribute) {
                shards.keys.push_back(column);
            }
        }
    }
    return distribution;
}

bool have_same_bounds(Partitioning left, const Partitioning& right) {
    return left.count == right.count && left.type == right.type && left.family == right.family &&
           left.collation == right.collation && guarded([&] {
               return partition_bounds_equal(1, &left.length, &left.is_by_value, left.bounds,
                                             right.bounds);
           });
}

bool are_colocated(const Distribution& left, const Distribution& right) {
    if (!left.citus || !right.citus) {
        return !left.citus && !right.citus &&
               have_same_bounds(left.partitioning, right.partitioning);
    }
    return left.citus->colocation_group != 0 &&
           left.citus->colocation_group == right.citus->colocation_group;
}

bool is_key(const Shards& shards, ColumnId column) {
    return contains(shards.keys, column) || contains(shards.padded_keys, column);
}

std::optional<Distribution> distribution_of_join(const Step& join, Distribution left,
                                                 const Distribution& right) {
    const auto is_on_keys = [&](const Equality& equality) {
        return !equality.nulls_match && is_key(left.shards, equality.left) &&
               is_key(right.shards, equality.right);
    };
    if (left.citus && right.citus && (left.is_replicated() || right.is_replicated())) {
        // NULL-padding the distributed side needs its rows from all shards at once.
        if ((!left.is_replicated() && pads(join.op, 0)) ||
            (!right.is_replicated() && pads(join.op, 1))) {
            return std::nullopt;
        }
        return left.is_replicated() ? right : left;
    }
    if (!join.is_composable || std::ranges::none_of(join.equalities, is_on_keys) ||
        !are_colocated(left, right)) {
        return std::nullopt;
    }
    Shards& shards = left.shards;
    shards.can_read_partitions_directly =
        shards.can_read_partitions_directly && right.shards.can_read_partitions_directly;
    for (std::size_t index = 0; index < shards.partitions.size(); ++index) {
        assert(index < right.shards.partitions.size());
        const Partitions& further = right.shards.partitions[index];
        shards.partitions[index].insert(further.begin(), further.end());
    }
    if (pads(join.op, 0)) {
        add_each_once(shards.padded_keys, std::exchange(shards.keys, {}));
    }
    if (join.op != Operator::kSemiJoin && join.op != Operator::kAntiJoin) {
        add_each_once(pads(join.op, 1) ? shards.padded_keys : shards.keys, right.shards.keys);
        add_each_once(shards.padded_keys, right.shards.padded_keys);
    }
    return left;
}

std::optional<Distribution> distribution_of(const AnalysedQuery& query, StepId id) {
    const Step& step = query.plan().steps[id];
    if (step.inputs.empty()) {
        return distribution_of_table(query, id);
    }
    std::optional<Distribution> first =
        step.op == Operator::kDistinct || step.is_run_whole || query.is_spooled(id)
            ? std::nullopt
            : distribution_of(query, step.inputs[0]);
    if (!first || step.inputs.size() == 1) {
        return first;
    }
    const std::optional<Distribution> second = distribution_of(query, step.inputs[1]);
    return second ? distribution_of_join(step, std::move(*first), *second) : std::nullopt;
}

}  // namespace

bool is_remote_table(TableReference table) {
    return guarded([&] { return get_rel_relkind(table.relation); }) == RELKIND_FOREIGN_TABLE ||
           citus_table(table.relation).value_or(CitusTable()).is_distributed() ||
           has_foreign_partition(table);
}

std::optional<Shards> shards_of(const AnalysedQuery& query, StepId step) {
    std::optional<Distribution> distribution = distribution_of(query, step);
    return distribution && !distribution->is_replicated()
               ? std::optional(std::move(distribution->shards))
               : std::nullopt;
}

}  // namespace infine::pg
