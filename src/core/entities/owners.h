// Gives each column to one entity.
#pragma once

#include "core/entities/entity_selector.h"

namespace infine {

// Each output has its entity here, or null if it stays with the grain.
using Owners = std::vector<const Accepted*>;

// A column goes to the coarsest entity that really determines it, as long as every key can still be
// reached from the grain. The `fixed` ones stay there. An entity that is left without a column to
// carry it gets none.
Owners choose_owners(EntitySelector& selector, const ProfiledTable& table, Positions fixed);

}  // namespace infine
