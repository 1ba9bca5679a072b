// Writes the aggregate queries that validate a dependency inside the database.
//
// The input is a step's rows as one SELECT for each shard (a part). lhs -> rhs is violated by a
// group of equal lhs that has several values of rhs, and a key by a group of several rows. If lhs
// contains a shard key, each group lies in one part, so each shard applies HAVING itself and sends
// only violating groups. Otherwise each part is grouped by lhs and rhs, and the partial counts are
// grouped again here. Fingerprints only select rows to fetch: groups are always formed on the
// values.

#include "pg/sql/aggregate_queries.h"

#include <algorithm>
#include <cassert>

#include "core/runtime/interrupts.h"
#include "pg/printing/names.h"

namespace infine::pg {
namespace {

using Texts = std::vector<std::string>;

const char* const kCount = "pg_catalog.count(*)";
const char* const kSum = "pg_catalog.sum(n)";

std::string exceeds(const std::string& value, const std::string& limit) {
    return value + " OPERATOR(pg_catalog.>) " + limit;
}

std::string clause(const std::string& keyword, const Texts& items, std::string_view separator) {
    return items.empty() ? "" : keyword + separated(items, separator);
}

std::string select(const Texts& list, const std::string& from) {
    return "SELECT " + separated(list, ", ") + " FROM (" + from + "\n) s";
}

std::string fenced(const std::string& query) {
    return select({"*"}, query) + kOptimizationFence;
}

Texts operator+(Texts first, const Texts& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

// Each query first turns the step's columns into their grouping keys, under the same names.
class AggregateWriter {
  public:
    explicit AggregateWriter(const StepRows& rows) : rows_(rows) {}

    std::size_t index_of(ColumnId column) const {
        assert(rows_.keys.size() == rows_.columns.size() && contains(rows_.columns, column));
        return std::ranges::find(rows_.columns, column) - rows_.columns.begin();
    }
    std::string name(ColumnId column) const { return "c" + std::to_string(index_of(column) + 1); }
    std::string key(ColumnId column) const { return rows_.keys[index_of(column)].of(name(column)); }

    Texts names(Columns columns) const {
        Texts list;
        for (const ColumnId column : columns) {
            list.push_back(name(column));
        }
        return list;
    }

    Texts keys(Columns columns) const {
        Texts list;
        for (const ColumnId column : columns) {
            list.push_back(key(column));
        }
        return list;
    }

    // Returns the quals that drop the rows which agree with no other row, because their NULLs are
    // distinct.
    Texts not_null_quals(const GroupTest& test) const {
        Texts conditions;
        for (const ColumnId column : test.nulls == NullRule::kDistinct ? test.lhs : ColumnList()) {
            conditions.push_back(is_not_null(name(column)));
        }
        return conditions;
    }

    std::string fingerprint(Columns columns) const {
        std::vector<GroupingKey> kinds;
        for (const ColumnId column : columns) {
            kinds.push_back(rows_.keys[index_of(column)]);
        }
        return fingerprint_of(kinds, keys(columns));
    }

    std::string passes(const RowFilter& filter) const {
        if (filter.modulus != 0) {
            return "(" + fingerprint(filter.columns) + " OPERATOR(pg_catalog.%) " +
                   std::to_string(filter.modulus) + ") OPERATOR(pg_catalog.=) 0";
        }
        std::string list;
        for_each_index(filter.fingerprints.size(), [&](std::size_t index) {
            list += (index == 0 ? "" : ",") + std::to_string(filter.fingerprints[index]);
        });
        return fingerprint(filter.columns) + " OPERATOR(pg_catalog.=) ANY (CAST('{" + list +
               "}' AS bigint[]))";
    }

    std::string size() const { return rows_.is_weighted ? kSum : kCount; }

    // Groups each part separately, and returns the UNION ALL of the groups.
    std::string grouped(const GroupTest& test, Columns by, const Texts& list,
                        const Texts& having = {}) const {
        // The planner groups partition by partition only on the plain partition key.
        const auto shard_key = std::ranges::find_first_of(by, rows_.shard_keys);
        const auto plain = shard_key == by.end() ? by.begin() : shard_key;
        Texts keyed = rows_.is_weighted ? Texts{"n"} : Texts{};
        for (const ColumnId column : rows_.columns) {
            const bool is_hidden = contains(by, column) && column != *plain;
            keyed.push_back((is_hidden ? as_grouped(key(column)) : key(column)) + " AS " +
                            name(column));
        }
        Texts parts;
        for (const std::string& part : rows_.parts) {
            parts.push_back(select(list, select(keyed, part)) +
                            clause(" WHERE ", not_null_quals(test), " AND ") +
                            clause(" GROUP BY ", names(by), ", ") +
                            clause(" HAVING ", having, " OR "));
        }
        return separated(parts, " UNION ALL ");
    }

    bool has_local_groups(const GroupTest& test) const {
        return keeps_groups_together(rows_.shard_keys, rows_.padded_shard_keys, test.lhs,
                                     test.nulls);
    }

    // Returns HAVING quals for a group that lies in one part. One of them is true if the group
    // violates the test.
    Texts violation_quals(const GroupTest& test) const {
        Texts conditions = test.rhs.empty() ? Texts{exceeds(size(), "1")} : Texts{};
        for (const std::string& column : names(test.rhs)) {
            const std::string values = "pg_catalog.count(" + column + ")";
            conditions.push_back(exceeds("pg_catalog.count(DISTINCT " + column + ")", "1"));
            conditions.push_back(exceeds(values, "0") + " AND " + exceeds(kCount, values));
        }
        return conditions;
    }

    // Returns the groups, which each lie in one part, with their row counts in n. The branches of a
    // UNION ALL run concurrently only if the query above takes all their columns unchanged, which a
    // second grouping does.
    std::string local_sizes(const GroupTest& test, Columns by, const Texts& having) const {
        const Texts list = names(by) + Texts{"CAST(" + size() + " AS bigint) AS n"};
        return select(names(by) + Texts{"pg_catalog.max(n) AS n"},
                      grouped(test, by, list, having)) +
               clause(" GROUP BY ", names(by), ", ");
    }

    // Returns each distinct combination of lhs and rhs, with its row count in n.
    std::string combinations(const GroupTest& test) const {
        ColumnList both = test.lhs;
        add_each_once(both, test.rhs);
        std::string partial = grouped(test, both, names(both) + Texts{size() + " AS n"});
        if (rows_.parts.size() == 1) {
            return partial;
        }
        return select(names(both) + Texts{std::string(kSum) + " AS n"}, partial) +
               clause(" GROUP BY ", names(both), ", ");
    }

  private:
    const StepRows& rows_;
};

// Implements group_totals() for groups that each lie on one shard. A group's commonest rhs value
// counts 1 unless the shard reports a larger count, so unique combinations are never sent.
std::string local_totals(const AggregateWriter& writer, const GroupTest& test) {
    const Texts lhs = writer.names(test.lhs);
    ColumnList both = test.lhs;
    add_each_once(both, test.rhs);
    const std::string violating =
        select(lhs + Texts{"n AS total", "CAST(1 AS bigint) AS top"},
               writer.local_sizes(test, test.lhs, writer.violation_quals(test)));
    const std::string repeated =
        select(lhs + Texts{"CAST(0 AS bigint)", "n"},
               writer.local_sizes(test, both, {exceeds(writer.size(), "1")}));
    return select({"pg_catalog.max(total) AS total", "pg_catalog.max(top) AS top"},
                  violating + " UNION ALL " + repeated) +
           clause(" GROUP BY ", lhs, ", ") + " HAVING " + exceeds("pg_catalog.max(total)", "0");
}

// Returns the lhs of each violating group, with the group's row count in n.
std::string violating_groups(const StepRows& rows, const GroupTest& test) {
    const AggregateWriter writer(rows);
    const Texts lhs = writer.names(test.lhs);
    // Without shards, two levels of hashing beat a sort in each group.
    if (writer.has_local_groups(test) || (test.rhs.empty() && rows.parts.size() == 1)) {
        return writer.grouped(test, test.lhs, lhs + Texts{writer.size() + " AS n"},
                              writer.violation_quals(test));
    }
    return select(lhs + Texts{std::string(kSum) + " AS n"}, writer.combinations(test)) +
           clause(" GROUP BY ", lhs, ", ") + " HAVING " +
           exceeds(test.rhs.empty() ? kSum : kCount, "1");
}

// Returns a row for each violating group: its row count in `total`, and in `top` the count of its
// commonest rhs value, whose rows need not be deleted.
std::string group_totals(const StepRows& rows, const GroupTest& test) {
    const AggregateWriter writer(rows);
    if (test.rhs.empty()) {
        return select({"n AS total", "1 AS top"},
                      writer.has_local_groups(test)
                          ? writer.local_sizes(test, test.lhs, writer.violation_quals(test))
                          : violating_groups(rows, test));
    }
    if (writer.has_local_groups(test)) {
        return local_totals(writer, test);
    }
    return select({std::string(kSum) + " AS total", "pg_catalog.max(n) AS top"},
                  writer.combinations(test)) +
           clause(" GROUP BY ", writer.names(test.lhs), ", ") + " HAVING " + exceeds(kCount, "1");
}

}  // namespace

bool keeps_groups_together(Columns shard_keys, Columns padded_keys, Columns lhs, NullRule nulls) {
    return std::ranges::any_of(lhs, [&](ColumnId id) {
        return contains(shard_keys, id) ||
               (nulls == NullRule::kDistinct && contains(padded_keys, id));
    });
}

std::string sample_query(const StepRows& rows, const SampleRequest& request) {
    const AggregateWriter writer(rows);
    Texts conditions;
    for (const RowFilter& filter : request.filters) {
        conditions.push_back(writer.passes(filter));
    }
    Texts parts;
    const std::string limit = rows.needs_limit ? " LIMIT " + std::to_string(request.max_rows) : "";
    for (const std::string& part : rows.parts) {
        parts.push_back("(" + select({"*"}, request.hashes_locally ? fenced(part) : part) +
                        clause(" WHERE ", conditions, " OR ") +
                        (request.witnesses_of != nullptr ? "" : limit) + ")");
    }
    std::string sql = separated(parts, " UNION ALL ");
    if (const GroupTest* test = request.witnesses_of) {
        const Texts lhs = writer.keys(test->lhs);
        const std::string once =
            test->rhs.empty()
                ? "*"
                : "DISTINCT ON (" + separated(lhs + writer.keys(test->rhs), ", ") + ") *";
        sql = select({once}, sql) + clause(" WHERE ", writer.not_null_quals(*test), " AND ");
        sql = select(
            {"*", std::string(kCount) + " OVER (" + clause("PARTITION BY ", lhs, ", ") + ") AS n"},
            sql);
        sql = select({"*"}, sql) + " WHERE " + exceeds("n", "1") + clause(" ORDER BY ", lhs, ", ") +
              limit;
    }
    return sql;
}

std::string sorted_pass_query(const StepRows& rows, ColumnId anchor) {
    return select({"*", AggregateWriter(rows).fingerprint({&anchor, 1}) + " AS fingerprint"},
                  fenced(separated(rows.parts, " UNION ALL "))) +
           " ORDER BY fingerprint";
}

std::string groups_query(const StepRows& rows, const GroupTest& test) {
    const AggregateWriter writer(rows);
    return select({writer.fingerprint(test.lhs), "CAST(n AS bigint)"},
                  violating_groups(rows, test));
}

std::string values_query(const StepRows& rows, std::span<const ColumnList> sets) {
    const AggregateWriter writer(rows);
    Texts keyed;
    for (const ColumnId column : rows.columns) {
        keyed.push_back(writer.key(column) + " AS " + writer.name(column));
    }
    Texts listed;
    for (const ColumnList& set : sets) {
        listed.push_back("(" + separated(writer.names(set), ", ") + ")");
    }
    const std::string groups =
        select({"GROUPING(" + separated(writer.names(rows.columns), ", ") + ") AS lacks"},
               select(keyed, separated(rows.parts, " UNION ALL "))) +
        " GROUP BY DISTINCT GROUPING SETS (" + separated(listed, ", ") + ")";
    return select({"CAST(lacks AS bigint)", kCount}, groups) + " GROUP BY lacks";
}

std::string violations_count_query(const StepRows& rows, const GroupTest& test) {
    return select({kCount, "CAST(COALESCE(pg_catalog.sum(total), 0) AS bigint)",
                   "CAST(COALESCE(pg_catalog.sum(total OPERATOR(pg_catalog.-) top), 0) AS bigint)"},
                  group_totals(rows, test));
}

std::string mispredicted_query(const StepRows& rows, const GroupTest& test) {
    const AggregateWriter writer(rows);
    const std::string groups =
        select({std::string(kSum) + " AS total",
                "pg_catalog.sum(CAST(n AS numeric) OPERATOR(pg_catalog.*) n) AS squares"},
               writer.combinations(test)) +
        clause(" GROUP BY ", writer.names(test.lhs), ", ") + " HAVING " + exceeds(kCount, "1");
    return select({"CAST(COALESCE(pg_catalog.sum(total OPERATOR(pg_catalog.-) (squares "
                   "OPERATOR(pg_catalog./) total)), 0) AS double precision)"},
                  groups);
}

std::string count_query(const StepRows& rows) {
    const AggregateWriter writer(rows);
    Texts list{writer.size() + " AS n"};
    for (const std::string& column : writer.names(rows.columns)) {
        list.push_back("pg_catalog.count(" + column + ") AS " + column);
    }
    Texts totals{std::string("CAST(COALESCE(") + kSum + ", 0) AS bigint)"};
    for (const std::string& column : writer.names(rows.columns)) {
        totals.push_back("pg_catalog.max(" + column + ")");
    }
    return select(totals, writer.grouped({}, {}, list));
}

GeneratedQuery mean_growth_query(const AnalysedQuery& query, StepId join, StepId input,
                                 Columns keys) {
    const GeneratedQuery joined = query.select(join, keys);
    GeneratedQuery growth = query.select(input, keys);
    std::string names = "c1";
    for (std::size_t number = 2; number <= keys.size(); ++number) {
        names += ", c" + std::to_string(number);
    }
    growth.sql =
        "SELECT COALESCE(pg_catalog.avg(pg_catalog.float8div(in_join, in_input)), 0) FROM ("
        "SELECT pg_catalog.count(*) FILTER (WHERE is_joined) AS in_join, "
        "pg_catalog.count(*) FILTER (WHERE NOT is_joined) AS in_input FROM ("
        "SELECT true AS is_joined, * FROM (" +
        joined.sql + "\n) j UNION ALL SELECT false, * FROM (" + growth.sql +
        "\n) i) both_steps GROUP BY " + names + " HAVING pg_catalog.bool_or(NOT is_joined)) counts";
    for (const std::size_t spool : joined.reads) {
        if (std::ranges::find(growth.reads, spool) == growth.reads.end()) {
            growth.reads.push_back(spool);
        }
    }
    return growth;
}

}  // namespace infine::pg
