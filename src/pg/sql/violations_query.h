#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "core/model/dependency_list.h"
#include "core/model/options.h"
#include "pg/sql/analysed_query.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

struct ViolationsRequest {
    Rule rule;
    NullRule nulls = NullRule::kEqual;
    std::size_t max_groups = SIZE_MAX;
    std::size_t max_examples = SIZE_MAX;
    // If this is set, a shard sends only the rows whose hash matches a listed group. A shard that
    // hashes differently, as in another encoding, then leaves out examples.
    bool filters_by_hash = true;
};

// The query returns the columns of infine_violations, and then kHasAllExamples, kViolatingGroups
// and kIsResultEmpty.
struct ViolationsColumn {
    enum Index : std::uint8_t {
        kGroupId = 0,
        kHasAllExamples = 6,
        kViolatingGroups,
        kIsResultEmpty
    };
};

using TypesOf = std::function<std::vector<ColumnType>(const GeneratedQuery&)>;

// Gives the rows of infine_violations, for the top step or the query as written. A last row has no
// group, and gives kViolatingGroups and kIsResultEmpty. Only an opaque step is ever reported as
// empty.
GeneratedQuery violations_query(const AnalysedQuery& query, const TypesOf& types_of, StepId step,
                                const ViolationsRequest& request);

}  // namespace infine::pg
