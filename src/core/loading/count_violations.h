// STUB
#include "core/relations/violation_counter.h"
