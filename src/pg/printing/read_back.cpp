#include "pg/printing/read_back.h"

#include <algorithm>
#include <map>

#include "pg/backend/compat.h"
#include "pg/backend/error_causes.h"
#include "pg/backend/scratch_memory.h"
#include "pg/backend/subtransaction.h"
#include "pg/printing/deparse.h"
#include "pg/printing/meaning.h"
#include "pg/printing/names.h"
#include "pg/printing/qualify.h"

namespace infine::pg {
namespace {

constexpr const char* kOperands = "infine_operands";

// Empty relations that stand in for a text's operands and spools.
class StandIns {
  public:
    struct Column {
        std::string name;
        Oid type;
        int32 typmod;
        Oid collation;
    };

    explicit StandIns(void* tree) {
        for (const auto [node, depth] : nodes_in(tree)) {
            const auto* entry = NODE_AS(RangeTblEntry, node);
            if (entry != nullptr && entry->rtekind == RTE_CTE) {
                add_spool(*entry);
            }
        }
    }

    void add(const char* name, const std::vector<Column>& columns) {
        guarded([&] {
            if (get_ENR(environment_, name) != nullptr) {
                return;
            }
            auto* relation =
                static_cast<EphemeralNamedRelation>(palloc0(sizeof(EphemeralNamedRelationData)));
            relation->md.name = pstrdup(name);
            relation->md.enrtype = ENR_NAMED_TUPLESTORE;
            relation->md.tupdesc = CreateTemplateTupleDesc(static_cast<int>(columns.size()));
            AttrNumber number = 0;
            for (const Column& column : columns) {
                TupleDescInitEntry(relation->md.tupdesc, ++number, column.name.c_str(), column.type,
                                   column.typmod, 0);
                TupleDescInitEntryCollation(relation->md.tupdesc, number, column.collation);
            }
            register_ENR(environment_, relation);
        });
    }

    // Null if PostgreSQL does not take the text.
    Query* analyse(const std::string& sql) const {
        Query* query = nullptr;
        try {
            in_read_only_subtransaction([&] {
                query = guarded([&] {
                    auto* raw = linitial_node(RawStmt, raw_parser(sql.c_str(), RAW_PARSE_DEFAULT));
                    return parse_analyze_fixedparams(raw, sql.c_str(), nullptr, 0, environment_);
                });
            });
        } catch (const PgError& error) {
            if (cause_of(*error.data(), Stage::kParsing) == ErrorCause::kSurroundings) {
                throw;
            }
        }
        return query;
    }

  private:
    // A WITH query that the text defines itself hides its stand-in.
    void add_spool(const RangeTblEntry& entry) {
        std::vector<Column> columns;
        for (int index = 0; index < list_length(entry.coltypes); ++index) {
            columns.push_back({"c" + std::to_string(index + 1), list_nth_oid(entry.coltypes, index),
                               list_nth_int(entry.coltypmods, index),
                               list_nth_oid(entry.colcollations, index)});
        }
        add(entry.ctename, columns);
    }

    QueryEnvironment* environment_ = guarded(create_queryEnv);
};

// It names nothing that a user can add to, so it needs no second look. Most conditions are such.
bool is_column_or_builtin_comparison(Node* expression) {
    const auto* call = NODE_AS(OpExpr, expression);
    if (call == nullptr || call->opno >= FirstNormalObjectId || list_length(call->args) != 2) {
        return IsA(expression, Var);
    }
    const auto* left = NODE_AS(Var, linitial(call->args));
    const auto* right = NODE_AS(Var, lsecond(call->args));
    // An exact match beats any cast, and the deparser qualifies an operator that is hidden.
    return left != nullptr && right != nullptr && guarded([&] {
               Oid left_type = InvalidOid;
               Oid right_type = InvalidOid;
               op_input_types(call->opno, &left_type, &right_type);
               return left_type == left->vartype && right_type == right->vartype;
           });
}

}  // namespace

bool expression_reads_back(Node* expression) {
    if (is_column_or_builtin_comparison(expression)) {
        return true;
    }
    const ScratchMemory scratch;
    Node* expected = with_merged_columns_written_out(expression);
    ColumnNames names;
    std::map<ColumnId, AttrNumber> attributes;
    std::vector<StandIns::Column> operands;
    for (Var* var : free_vars(expected)) {
        const auto [known, is_new] = attributes.try_emplace(column_of(var), operands.size() + 1);
        if (is_new) {
            operands.push_back({"c" + std::to_string(known->second), var->vartype, var->vartypmod,
                                var->varcollid});
            names[column_of(var)] = {"s", operands.back().name};
        }
        var->varno = 1;
        var->varattno = known->second;
    }
    StandIns stand_ins(expression);
    stand_ins.add(kOperands, operands);
    const Query* query =
        stand_ins.analyse("SELECT " + deparse(expression, names, {}) + " FROM " + kOperands + " s");
    return query != nullptr && list_length(query->targetList) == 1 &&
           meaning_of(as_node(linitial_node(TargetEntry, query->targetList)->expr)) ==
               meaning_of(expected);
}

bool item_reads_back(const RangeTblEntry* entry, const std::vector<std::string>& column_names) {
    const ScratchMemory scratch;
    RangeTblEntry* copy = copy_of(entry);
    Query* query =
        StandIns(copy).analyse("SELECT FROM " + deparse_item(entry, "s", column_names, {}));
    if (query == nullptr ||
        meaning_of(as_node(query)) !=
            meaning_of(with_merged_columns_written_out(as_node(select_from(copy))))) {
        return false;
    }
    // Each name must find the column that it stands for. Dropped columns have none.
    const RangeTblEntry* read = rt_fetch(1, query->rtable);
    const std::vector<std::string> found = strings_in(read->eref->colnames);
    for (std::size_t index = 0; index < column_names.size(); ++index) {
        const auto attribute = static_cast<AttrNumber>(index + 1);
        const bool is_dropped = index < found.size() && found[index].empty();
        if (!is_dropped && (index >= found.size() || found[index] != column_names[index] ||
                            place_in_item(read, attribute) != place_in_item(entry, attribute))) {
            return false;
        }
    }
    return true;
}

}  // namespace infine::pg
