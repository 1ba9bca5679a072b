// STUB
#include "core/coding/dictionary.h"
