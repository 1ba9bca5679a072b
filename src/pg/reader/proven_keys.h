#pragma once

#include <vector>

#include "pg/sql/analysed_query.h"

namespace infine::pg {

// Sets of attributes that the catalog proves to be unique and free of NULLs, on the rows that the
// active snapshot sees. Where there is any doubt, a key is left out, and the rows decide.
std::vector<std::vector<AttrNumber>> proven_keys_of(TableReference table);

// While it lives, the planner too relies on no unique index or NOT NULL that may be untrue of those
// rows. It would drop a join, or stop at the first partner of a row.
class OnlyProvenKeys {
  public:
    OnlyProvenKeys();
    ~OnlyProvenKeys();
    OnlyProvenKeys(const OnlyProvenKeys&) = delete;
    OnlyProvenKeys& operator=(const OnlyProvenKeys&) = delete;
};

}  // namespace infine::pg
