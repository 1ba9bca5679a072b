// STUB
#include "pg/backend/memory_scope.h"
