// Proves many dependencies in one pass over packed rows, on all threads.
//
// The left sides form a prefix tree. Each cluster of a first lane goes down the tree, split by one
// more lane at each level, and is dropped once it agrees on every right side that is still open
// below. A small cluster is not split further: all its pairs of rows are compared, and each
// difference that is new is held against the whole tree.
#pragma once

#include "core/partitions/packed_rows.h"

namespace infine {

// The dependencies of one left side.
struct Claim {
    Lanes lhs = 0;
    Lanes rhs = 0;
    // The proof fills in the right sides that fail,
    Lanes refuted = 0;
    // and those of them for which it has not reported every difference that shows it.
    Lanes abandoned = 0;
};

struct Refutation {
    Lanes separating = 0;
    // The right sides of the claims that it refutes.
    Lanes rhs = 0;
};

enum class Wanted : std::uint8_t { kVerdicts, kRefutations };

// No two claims have the same left side. `tested` grows by their number as the pass goes on.
Vec<Refutation> prove_batch(const PackedRows& rows, Vec<Claim>& claims, Wanted wanted,
                            std::uint64_t& tested);

// Gathers dependencies into claims.
class ClaimList {
  public:
    // Returns the index of its claim.
    std::uint32_t add(Lanes lhs, Lanes rhs);
    Vec<Claim>& claims() { return claims_; }

  private:
    Vec<Claim> claims_;
    CountedMap<Lanes, std::uint32_t> index_of_;
};

}  // namespace infine
