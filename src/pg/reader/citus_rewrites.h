// Changes to a statement's tree that leave its meaning alone, and let Citus run it rightly.
#pragma once

#include <set>
#include <vector>

#include "pg/backend/fence.h"

namespace infine::pg {

// What a statement reads of one of Citus's tables.
struct TableRead {
    Oid table = InvalidOid;
    bool includes_children = false;
    // 0 stands for the whole row.
    std::set<AttrNumber> attributes;

    bool can_be_copied() const { return attributes.empty() || *attributes.begin() >= 0; }
};

// In the order in which read_copies() takes their copies.
std::vector<TableRead> citus_reads_in(Query* query);

// Citus takes a distribution column to keep each group on one shard, even where an outer join has
// given it NULLs on all of them. This hides such a column wherever rows are grouped or merged.
void hide_padded_distribution_columns(Query* query);

// Has the statement read these in the place of the tables, which leaves Citus out of it.
void read_copies(Query* query, const std::vector<EphemeralNamedRelation>& copies);

}  // namespace infine::pg
