// STUB
#include "pg/values/value_coding.h"
