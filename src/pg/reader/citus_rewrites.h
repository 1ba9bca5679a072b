// These rewrites of a Query keep its meaning, and let it run correctly on Citus's tables.
#pragma once

#include <set>
#include <vector>

#include "pg/backend/fence.h"

namespace infine::pg {

// A TableRead says which columns of a Citus table a statement reads.
struct TableRead {
    Oid table = InvalidOid;
    bool includes_children = false;
    // Attribute 0 stands for the whole row, and a negative one for a system column.
    std::set<AttrNumber> attributes;

    bool can_be_copied() const { return attributes.empty() || *attributes.begin() >= 0; }
};

// Lists the reads in the order in which read_copies() takes their copies.
std::vector<TableRead> citus_reads_in(Query* query);

// Citus takes a distribution column to keep each group on one shard, even where an outer join has
// given it NULLs on all of them. This hides such a column wherever rows are grouped or merged.
void hide_padded_distribution_columns(Query* query);

// Makes the query read `copies` in place of Citus's tables, so that Citus does not plan it.
void read_copies(Query* query, const std::vector<EphemeralNamedRelation>& copies);

}  // namespace infine::pg
