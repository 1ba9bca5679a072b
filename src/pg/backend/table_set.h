// STUB
#include "pg/backend/snapshot.h"
