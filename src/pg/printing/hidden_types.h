// STUB
#include "pg/printing/deparse.h"
