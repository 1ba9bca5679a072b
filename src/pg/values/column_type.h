#pragma once

#include "pg/backend/postgres.h"

namespace infine::pg {

struct ColumnType {
    Oid type = InvalidOid;
    Oid collation = InvalidOid;
    int32 typmod = -1;
};

}  // namespace infine::pg
