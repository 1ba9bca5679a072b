// STUB
#include "core/coding/table_coder.h"
