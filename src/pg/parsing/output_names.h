#pragma once

#include <string>
#include <vector>

#include "pg/parsing/typed_text.h"
#include "pg/trees/nodes.h"

namespace infine::pg {

// Returns the output names, made distinct: first as alias.name, and then with #position.
std::vector<std::string> distinct_output_names(const Query* query);

struct OutputSources {
    // These names are the output's own: its name in the target list, and its qualified name in each
    // sub-select, view and table that it comes through.
    std::vector<DottedName> own;
    // These names belong to the columns that the USING of an inner join merges with the output.
    std::vector<DottedName> merged;
};

// Returns, for each output, the other names by which a caller may know it.
std::vector<OutputSources> output_sources(Query* query);

}  // namespace infine::pg
