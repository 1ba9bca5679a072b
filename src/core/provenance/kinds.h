// STUB
#include "core/provenance/tracer.h"
