// PostgreSQL's base headers, for C++. Other server headers follow it, inside extern "C".
#pragma once

// port.h redefines printf and its like, so the library headers that name them come first.
#include <cstdio>
#include <string>

extern "C" {
// In quotes, it would name this file.
#include <postgres.h>

#include "access/attnum.h"
#include "fmgr.h"
}
