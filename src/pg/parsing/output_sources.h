// The other names by which a caller may know the columns of a query's result.
#pragma once

#include <string>
#include <vector>

#include "pg/parsing/typed_text.h"

struct Query;

namespace infine::pg {

struct OutputSources {
    // Its name in the select list, and its qualified name in each sub-select, view and table that
    // it comes through.
    std::vector<DottedName> own;
    // The same for the columns that the USING of an inner join merges with it.
    std::vector<DottedName> merged;
};

std::vector<OutputSources> output_sources(Query* query);

}  // namespace infine::pg
