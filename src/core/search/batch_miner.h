// The search on packed rows. It takes all right sides together, in rounds:
//
// 1. For each right side, on all threads, it lists the minimal hitting sets of the known edges.
// 2. One pass proves those that are new, and reports the differences that refute the others.
// 3. The differences become edges. A left side whose differences were all reported is settled: any
//    later hitting set that contains it holds, and needs no pass.
//
// It works on lanes, and gives each answer for every choice among the columns that share them.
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
