// STUB
#include "pg/parsing/output_names.h"
