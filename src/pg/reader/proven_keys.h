#pragma once

#include <vector>

#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Returns the sets of attributes that the catalog proves unique and free of NULLs on the rows that
// the active snapshot sees. A doubtful key is left out, and is then validated on the rows.
std::vector<std::vector<AttrNumber>> proven_keys_of(TableReference table);

// While an OnlyProvenKeys exists, the planner relies on no unique index or NOT NULL that may be
// untrue of the snapshot's rows. The planner would otherwise remove a join, or stop at a row's
// first match.
class OnlyProvenKeys {
  public:
    OnlyProvenKeys();
    ~OnlyProvenKeys();
    OnlyProvenKeys(const OnlyProvenKeys&) = delete;
    OnlyProvenKeys& operator=(const OnlyProvenKeys&) = delete;
};

}  // namespace infine::pg
