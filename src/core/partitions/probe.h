#pragma once

#include "core/partitions/partition.h"

namespace infine {

// ValueShape among the first rows of `partition` (or of the table, if it is null) for pairs in one
// cluster that agree on `lhs` and differ on `rhs`. Most false dependencies fall here at little
// cost. Finding none proves nothing.
Counterexamples probe(const Partition* partition, CodedColumns lhs, const CodedColumn& rhs,
                      NullRule nulls);

}  // namespace infine
