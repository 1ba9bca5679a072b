// STUB
#include "core/loading/loader.h"
