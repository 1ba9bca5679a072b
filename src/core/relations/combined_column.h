// STUB
#include "core/relations/row_relation.h"
