// STUB
#include "core/model/plan.h"
