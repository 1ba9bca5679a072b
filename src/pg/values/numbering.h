// STUB
#include "pg/values/generic_writer.h"
