// STUB
#include "core/search/lattice_walk.h"
