// STUB
#include "core/search/set_indexes.h"
