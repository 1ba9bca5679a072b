// These functions are the counterparts of those in miner.h for packed rows.
#pragma once

#include "core/partitions/packed_rows.h"
#include "core/search/miner.h"

namespace infine {

void mine_packed_dependencies(const PackedRows& rows, std::size_t max_lhs, std::uint64_t& tested,
                              const DependencyVisitor& visit);

// Only the first `candidates` columns may be in a determinant.
void mine_packed_determinants(const PackedRows& rows, Positions targets, std::size_t candidates,
                              std::size_t max_size, std::uint64_t& tested,
                              const std::function<void(Positions)>& visit);

}  // namespace infine
