// STUB
#include "pg/backend/fence.h"
