#pragma once

#include "pg/backend/postgres.h"

namespace infine::pg {

struct ColumnType {
    Oid type = InvalidOid;
    Oid collation = InvalidOid;
};

}  // namespace infine::pg
