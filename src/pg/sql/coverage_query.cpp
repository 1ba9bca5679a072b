#include "pg/sql/coverage_query.h"

#include <algorithm>

namespace infine::pg {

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
