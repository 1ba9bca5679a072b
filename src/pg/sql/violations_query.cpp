// Writes the single statement that lists a rule's violations for infine_violations.
//
// Its WITH queries are the phases. `v` is the step's rows. `pairs` counts each combination of lhs
// and rhs. `violating` keeps the lhs values that have several rhs values, or several rows for a
// key. `groups` numbers the largest max_groups of them. `conflicts` ranks the rhs values within
// each listed group, and `examples` reads `v` a second time for their example rows.

#include "pg/sql/violations_query.h"

#include <string>
#include <vector>

#include "core/model/plan_index.h"
#include "pg/backend/fence.h"
#include "pg/backend/postgres.h"
#include "pg/printing/names.h"
#include "pg/sql/grouping_keys.h"

namespace infine::pg {
namespace {

// This function reads the catalog and may raise an error, so it runs inside guarded().
bool may_contain_json(Oid declared) {
    check_stack_depth();
    const Oid type = getBaseType(declared);
    if (type == JSONOID || type == RECORDOID) {
        return true;
    }
    if (const Oid element = get_element_type(type); OidIsValid(element)) {
        return may_contain_json(element);
    }
    if (get_typtype(type) != TYPTYPE_COMPOSITE) {
        return false;
    }
    TupleDesc fields = lookup_rowtype_tupdesc_copy(type, -1);
    for (int index = 0; index < fields->natts; ++index) {
        const FormData_pg_attribute& field = *TupleDescAttr(fields, index);
        if (!field.attisdropped && may_contain_json(field.atttypid)) {
            return true;
        }
    }
    return false;
}

std::string is_invalid_jsonb(const std::string& json_text) {
#if PG_VERSION_NUM >= 160000
    return "NOT pg_catalog.pg_input_is_valid(" + json_text + ", 'pg_catalog.jsonb')";
#else
    // Once the other escapes and the surrogate pairs are gone, \u0000 or a surrogate is left.
    return "pg_catalog.regexp_replace(" + json_text +
           R"(, E'\\\\[^u]|\\\\u[dD][89abAB]..\\\\u[dD][c-fC-F]..', '', 'g'))"
           R"( OPERATOR(pg_catalog.~) E'\\\\u(0000|[dD][89a-fA-F])')";
#endif
}

// Returns SQL that converts the value to jsonb. A value with json in it that jsonb cannot hold,
// such as \u0000, is converted to a string.
std::string as_jsonb(const std::string& value, Oid type) {
    std::string converted = "pg_catalog.to_jsonb(" + value + ")";
    if (!guarded([&] { return may_contain_json(type); })) {
        return converted;
    }
    return "CASE WHEN " +
           is_invalid_jsonb("CAST(pg_catalog.to_json(" + value + ") AS pg_catalog.text)") +
           " THEN pg_catalog.to_jsonb(pg_catalog.concat(" + value + ")) ELSE " + converted + " END";
}

using Fields = std::vector<std::pair<std::string, std::string>>;

std::string json_object(const Fields& fields) {
    // A function takes at most 100 arguments.
    constexpr std::size_t kFieldsPerCall = 50;
    std::string sql = "(pg_catalog.jsonb_build_object(";
    for (std::size_t index = 0; index < fields.size(); ++index) {
        if (index > 0) {
            sql += index % kFieldsPerCall == 0
                       ? ") OPERATOR(pg_catalog.||) pg_catalog.jsonb_build_object("
                       : ", ";
        }
        sql += literal(fields[index].first);
        sql += ", " + fields[index].second;
    }
    return sql + "))";
}

// Joins rows that have an id to their partners, which all of them have. A nested loop, chosen on a
// low estimate, would be quadratic. The planner never runs a FULL JOIN as one, and a non-strict
// qual keeps the join full.
std::string join_without_nested_loop(const std::string& numbered, const std::string& partners,
                                     const std::string& condition) {
    return numbered + " FULL JOIN " + partners + " ON " + condition +
           " WHERE COALESCE(id, 0) OPERATOR(pg_catalog.>) 0";
}

// In the SQL, the view's columns are c1, c2 and so on. The keys of lhs are k1, k2 and so on, and
// that of rhs is r, which is constant if the rule is a key.
class ViolationsWriter {
  public:
    ViolationsWriter(const std::vector<Output>& outputs, const std::vector<ColumnType>& types,
                     const ViolationsRequest& request)
        : outputs_(outputs),
          types_(types),
          request_(request),
          rhs_(request.rule.is_key() ? ColumnType{BOOLOID} : types[request.rule.rhs]) {
        for (const Position position : request.rule.lhs) {
            lhs_.emplace_back(types[position]);
        }
    }

    std::string with_queries() const {
        return "pairs AS MATERIALIZED (" + pairs() + "), violating AS MATERIALIZED (" +
               violating() + "), groups AS MATERIALIZED (" + groups() +
               "), conflicts AS MATERIALIZED (" + conflicts() + "), examples AS (" + examples() +
               ")";
    }

    std::string has_all_examples() const {
        const std::size_t limit = request_.max_examples;
        return "COALESCE(e.shown, 0) OPERATOR(pg_catalog.=) " +
               (limit == SIZE_MAX ? "c.n" : "LEAST(c.n, " + std::to_string(limit) + ")");
    }

  private:
    std::string json_of(const std::string& value, Position position) const {
        return as_jsonb(value, types_[position].type);
    }
    static std::string column(Position position) { return "v.c" + std::to_string(position + 1); }
    static std::string key(std::size_t index) { return "k" + std::to_string(index + 1); }
    // Wraps every key but the first in as_grouped(). The joins compare keys in the same form,
    // because the wrapping turns a domain into its base type.
    static std::string grouped(const std::string& value, std::size_t index) {
        return index == 0 ? value : as_grouped(value);
    }
    std::string key_in_view(std::size_t index) const {
        return grouped(lhs_[index].of(column(request_.rule.lhs[index])), index);
    }
    std::string rhs_in_view() const {
        return request_.rule.is_key() ? "true"
                                      : grouped(rhs_.of(column(request_.rule.rhs)), lhs_.size());
    }

    // Concatenates text(index) and `after` for each column of lhs.
    template <typename Text>
    std::string each(Text text, const std::string& after) const {
        std::string sql;
        for (std::size_t index = 0; index < lhs_.size(); ++index) {
            sql += text(index) + after;
        }
        return sql;
    }

    // Returns the query that counts the rows of each combination of lhs and rhs.
    std::string pairs() const {
        const std::string agreeing =
            request_.nulls == NullRule::kEqual
                ? ""
                : each([](std::size_t at) { return is_not_null(key(at)); }, " AND ");
        return "SELECT " + each(key, ", ") + "r, pg_catalog.count(*) AS n FROM (SELECT " +
               each([&](std::size_t at) { return key_in_view(at) + " AS " + key(at); }, ", ") +
               rhs_in_view() + " AS r FROM v) keyed WHERE " + agreeing + "true GROUP BY " +
               each(key, ", ") + "r";
    }

    std::string violating() const {
        std::vector<std::string> keys;
        for (std::size_t index = 0; index < lhs_.size(); ++index) {
            keys.push_back(key(index));
        }
        return "SELECT " + each(key, ", ") + "pg_catalog.sum(n) AS total FROM pairs GROUP BY " +
               (keys.empty() ? "()" : separated(keys, ", ")) +
               (request_.rule.is_key() ? " HAVING pg_catalog.sum(n)"
                                       : " HAVING pg_catalog.count(*)") +
               " OPERATOR(pg_catalog.>) 1";
    }

    std::string groups() const {
        Fields values;
        std::string order = "total DESC";
        for (std::size_t index = 0; index < lhs_.size(); ++index) {
            const Position position = request_.rule.lhs[index];
            values.emplace_back(outputs_[position].name,
                                json_of(lhs_[index].value_of(key(index)), position));
            order += ", " + values.back().second;
        }
        return "SELECT pg_catalog.row_number() OVER (ORDER BY " + order + ") AS id, " +
               json_object(values) + " AS lhs, * FROM (SELECT * FROM violating ORDER BY " + order +
               " LIMIT " +
               (request_.max_groups == SIZE_MAX ? "ALL" : std::to_string(request_.max_groups)) +
               ") largest";
    }

    std::string conflicts() const {
        const std::string rhs = request_.rule.is_key()
                                    ? "CAST(NULL AS pg_catalog.jsonb)"
                                    : json_of(rhs_.value_of("p.r"), request_.rule.rhs);
        const std::string same_lhs =
            each([&](std::size_t at) { return lhs_[at].are_same("g." + key(at), "p." + key(at)); },
                 " AND ");
        return "SELECT g.id, g.lhs, p.*, " + rhs +
               " AS rhs, pg_catalog.row_number() OVER (PARTITION BY g.id ORDER BY p.n DESC, " +
               rhs + ") AS place FROM " +
               join_without_nested_loop("groups g", "pairs p", same_lhs + "true");
    }

    // Returns a filter on the hash of lhs, which a shard can apply although it cannot run the join.
    // The filter compares each row with each listed group, so the list must be short.
    std::string in_listed_groups() const {
        constexpr std::size_t kMaxListed = 1000;
        if (!request_.filters_by_hash || lhs_.empty() || request_.max_groups > kMaxListed) {
            return "";
        }
        std::vector<std::string> in_view;
        std::vector<std::string> in_groups;
        for (std::size_t index = 0; index < lhs_.size(); ++index) {
            in_view.push_back(key_in_view(index));
            in_groups.push_back(key(index));
        }
        return " WHERE " + fingerprint_of(lhs_, in_view) +
               " OPERATOR(pg_catalog.=) ANY (ARRAY(SELECT " + fingerprint_of(lhs_, in_groups) +
               " FROM groups))";
    }

    std::string examples() const {
        Fields row;
        for (std::size_t position = 0; position < outputs_.size(); ++position) {
            row.emplace_back(outputs_[position].name,
                             json_of(column(Position(position)), Position(position)));
        }
        const std::size_t limit = request_.max_examples;
        const std::string wanted =
            limit == SIZE_MAX ? "true" : "nth OPERATOR(pg_catalog.<=) " + std::to_string(limit);
        const std::string same_values =
            each([&](std::size_t at) { return lhs_[at].are_same(key_in_view(at), "c." + key(at)); },
                 " AND ") +
            (request_.rule.is_key() ? "true" : rhs_.are_same(rhs_in_view(), "c.r"));
        return "SELECT id, place, pg_catalog.count(is_found) AS shown, pg_catalog.jsonb_agg(" +
               json_object(row) + " ORDER BY " + json_object(row) +
               ") AS examples FROM (SELECT c.id, c.place, v.*, pg_catalog.row_number() OVER "
               "(PARTITION BY c.id, c.place) AS nth FROM " +
               join_without_nested_loop(
                   "conflicts c",
                   "(SELECT *, true AS is_found FROM v" + in_listed_groups() + " OFFSET 0) v",
                   same_values) +
               ") v WHERE " + (limit == 0 ? "false" : wanted) + " GROUP BY id, place";
    }

    const std::vector<Output>& outputs_;
    std::vector<ColumnType> types_;
    const ViolationsRequest& request_;
    std::vector<GroupingKey> lhs_;
    GroupingKey rhs_;
};

}  // namespace

GeneratedQuery violations_query(const AnalysedQuery& query, const TypesOf& types_of, StepId step,
                                const ViolationsRequest& request) {
    const Plan& plan = query.plan();
    const PlanIndex tree(plan);
    ColumnList columns;
    for (const Position output : tree.all_outputs()) {
        columns.push_back(step == plan.as_written ? plan.outputs[output].as_written
                                                  : tree.column_of(step, output));
    }
    GeneratedQuery generated = query.select(step, columns);
    const ViolationsWriter writer(plan.outputs, types_of(generated), request);
    // An opaque step is materialized, because it must run only once.
    const bool is_opaque = plan.steps[step].op == Operator::kOpaque;
    generated.sql =
        std::string("SELECT * FROM (WITH v AS ") + (is_opaque ? "" : "NOT ") + "MATERIALIZED (" +
        generated.sql + "\n), " + writer.with_queries() + " SELECT c.id, c.lhs, c.rhs, c.n, " +
        (request.rule.is_key() ? "CAST(NULL AS boolean)" : "c.place OPERATOR(pg_catalog.=) 1") +
        ", COALESCE(e.examples, '[]'), " + writer.has_all_examples() +
        ", NULL, NULL, c.place FROM conflicts c FULL JOIN examples e "
        "ON e.id OPERATOR(pg_catalog.=) c.id AND e.place OPERATOR(pg_catalog.=) c.place "
        "UNION ALL SELECT NULL, NULL, NULL, NULL, NULL, NULL, NULL, "
        "(SELECT pg_catalog.count(*) FROM violating), " +
        (is_opaque ? "NOT EXISTS (SELECT FROM v)" : "false") + ", NULL" +
        ") violations ORDER BY id, place";
    generated.is_partitionwise = query.reads_partitions(step);
    return generated;
}

}  // namespace infine::pg
