// STUB
#include "pg/parsing/lenient_parse.h"
