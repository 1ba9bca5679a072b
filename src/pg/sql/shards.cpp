#include "pg/sql/shards.h"

#include <algorithm>
#include <utility>

#include "pg/analysis/query_tree.h"
#include "pg/backend/citus.h"
#include "pg/backend/compat.h"
#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// Copies, in the current memory context.
struct Layout {
    int count;
    Oid* partitions;
    PartitionBoundInfo bounds;
    // 0 unless the key is one column, whose equal values are always in one partition.
    AttrNumber attribute;
    Oid type;
    Oid family;
    Oid collation;
    int16 length;
    bool is_by_value;
};

struct Spread {
    Shards shards;
    Layout layout;
    std::optional<CitusTable> citus{};

    bool is_on_every_shard() const { return citus && !citus->is_distributed(); }
};

Layout layout_of(Oid table) {
    ::Relation relation = relation_open(table, AccessShareLock);
    PartitionKey key = RelationGetPartitionKey(relation);
    PartitionDesc described = RelationGetPartitionDesc(relation, true);
    Layout layout{.count = described->nparts,
                  .partitions = static_cast<Oid*>(palloc(sizeof(Oid) * (described->nparts + 1))),
                  .bounds = described->nparts == 0
                                ? nullptr
                                : partition_bounds_copy(described->boundinfo, key),
                  .attribute = 0,
                  .type = key->parttypid[0],
                  .family = key->partopfamily[0],
                  .collation = key->partcollation[0],
                  .length = key->parttyplen[0],
                  .is_by_value = key->parttypbyval[0]};
    std::copy_n(described->oids, layout.count, layout.partitions);
    // The bounds of a hash partition are two integers, whatever the key.
    if (key->strategy == PARTITION_STRATEGY_HASH) {
        layout.type = InvalidOid;
    }
    if (key->partnatts == 1 && key->partcollation[0] == key->parttypcoll[0] &&
        op_in_opfamily(lookup_type_cache(getBaseType(key->parttypid[0]), TYPECACHE_EQ_OPR)->eq_opr,
                       layout.family)) {
        layout.attribute = key->partattrs[0];
    }
    relation_close(relation, NoLock);
    return layout;
}

bool has_row_security(Oid table) {
    return check_enable_rls(table, InvalidOid, true) == RLS_ENABLED;
}

bool may_be_named(Oid partition) {
    LockRelationOid(partition, AccessShareLock);
    const Oid schema = get_rel_namespace(partition);
    return OidIsValid(schema) && may_use_schema(schema) && !has_row_security(partition) &&
           pg_class_aclcheck(partition, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

Spread spread_of_citus_table(const AnalysedQuery& query, StepId step, CitusTable citus) {
    Spread spread{{}, {}, citus};
    spread.shards.partitions.emplace_back();
    for (ColumnId column = 0; column < query.plan().columns.size(); ++column) {
        if (query.plan().columns[column].origin == step &&
            query.attribute_of(column) == citus.distribution_column) {
            spread.shards.keys.push_back(column);
        }
    }
    return spread;
}

bool has_foreign_partition(TableReference table) {
    return table.includes_children && guarded([&] {
               if (get_rel_relkind(table.relation) != RELKIND_PARTITIONED_TABLE) {
                   return false;
               }
               const Layout layout = layout_of(table.relation);
               return std::any_of(layout.partitions, layout.partitions + layout.count,
                                  [](Oid partition) {
                                      return get_rel_relkind(partition) == RELKIND_FOREIGN_TABLE;
                                  });
           });
}

std::optional<Spread> spread_of_table(const AnalysedQuery& query, StepId step) {
    const std::optional<TableReference> table = query.table_of(step);
    if (const auto citus = table ? citus_table(table->relation) : std::nullopt) {
        return spread_of_citus_table(query, step, *citus);
    }
    if (!table || !has_foreign_partition(*table)) {
        return std::nullopt;
    }
    Spread spread{{}, guarded([&] { return layout_of(table->relation); })};
    const std::span<const Oid> partitions(spread.layout.partitions, spread.layout.count);
    Shards& shards = spread.shards;
    // A partition may have its own expression for a virtual column, which its parent ignores.
    shards.may_be_named = !query.has_virtual_columns(step) &&
                          !guarded([&] { return has_row_security(table->relation); });
    for (const Oid partition : partitions) {
        shards.partitions.push_back({{step, partition}});
        shards.may_be_named =
            shards.may_be_named && guarded([&] { return may_be_named(partition); });
    }
    for (ColumnId column = 0; column < query.plan().columns.size(); ++column) {
        if (query.plan().columns[column].origin == step) {
            // A partition's whole row has another type, and maybe another order.
            const std::optional<AttrNumber> attribute = query.attribute_of(column);
            shards.may_be_named = shards.may_be_named && attribute.has_value();
            if (attribute == spread.layout.attribute) {
                shards.keys.push_back(column);
            }
        }
    }
    return spread;
}

bool are_alike(Layout left, const Layout& right) {
    return left.count == right.count && left.type == right.type && left.family == right.family &&
           left.collation == right.collation && guarded([&] {
               return partition_bounds_equal(1, &left.length, &left.is_by_value, left.bounds,
                                             right.bounds);
           });
}

bool are_colocated(const Spread& left, const Spread& right) {
    if (!left.citus || !right.citus) {
        return !left.citus && !right.citus && are_alike(left.layout, right.layout);
    }
    return left.citus->colocation_group != 0 &&
           left.citus->colocation_group == right.citus->colocation_group;
}

bool is_key(const Shards& shards, ColumnId column) {
    return contains(shards.keys, column) || contains(shards.padded_keys, column);
}

std::optional<Spread> joined(const Step& join, Spread left, const Spread& right) {
    const auto is_on_keys = [&](const Equality& equality) {
        return !equality.nulls_match && is_key(left.shards, equality.left) &&
               is_key(right.shards, equality.right);
    };
    if (left.citus && right.citus && (left.is_on_every_shard() || right.is_on_every_shard())) {
        // Padding the spread side takes all of its rows at once.
        if ((!left.is_on_every_shard() && pads(join.op, 0)) ||
            (!right.is_on_every_shard() && pads(join.op, 1))) {
            return std::nullopt;
        }
        return left.is_on_every_shard() ? right : left;
    }
    if (!join.is_composable || std::ranges::none_of(join.equalities, is_on_keys) ||
        !are_colocated(left, right)) {
        return std::nullopt;
    }
    Shards& shards = left.shards;
    shards.may_be_named = shards.may_be_named && right.shards.may_be_named;
    for (std::size_t index = 0; index < shards.partitions.size(); ++index) {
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

std::optional<Spread> spread_of(const AnalysedQuery& query, StepId id) {
    const Step& step = query.plan().steps[id];
    if (step.inputs.empty()) {
        return spread_of_table(query, id);
    }
    std::optional<Spread> first =
        step.op == Operator::kDistinct || step.is_run_whole || query.is_spooled(id)
            ? std::nullopt
            : spread_of(query, step.inputs[0]);
    if (!first || step.inputs.size() == 1) {
        return first;
    }
    const std::optional<Spread> second = spread_of(query, step.inputs[1]);
    return second ? joined(step, std::move(*first), *second) : std::nullopt;
}

}  // namespace

bool is_remote_table(TableReference table) {
    return guarded([&] { return get_rel_relkind(table.relation); }) == RELKIND_FOREIGN_TABLE ||
           citus_table(table.relation).value_or(CitusTable()).is_distributed() ||
           has_foreign_partition(table);
}

std::optional<Shards> shards_of(const AnalysedQuery& query, StepId step) {
    std::optional<Spread> spread = spread_of(query, step);
    return spread && !spread->is_on_every_shard() ? std::optional(std::move(spread->shards))
                                                  : std::nullopt;
}

}  // namespace infine::pg
