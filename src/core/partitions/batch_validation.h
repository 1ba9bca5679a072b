// This header declares the validation of many candidate dependencies in one pass over packed rows.
#pragma once

#include "core/partitions/packed_rows.h"

namespace infine {

// A BatchCandidate holds the candidate dependencies that share one left side.
struct BatchCandidate {
    Lanes lhs = 0;
    Lanes rhs = 0;
    // Validation fills in the right sides that fail.
    Lanes refuted = 0;
    // For these failing right sides, validation stopped before it had reported every refuting
    // difference.
    Lanes abandoned = 0;
};

// A Refutation is the difference set of a pair of rows that refutes some candidate.
struct Refutation {
    Lanes separating = 0;
    // The pair refutes these right sides.
    Lanes rhs = 0;
};

enum class BatchOutput : std::uint8_t { kVerdicts, kRefutations };

// No two candidates may have the same left side. `tested` grows by their number as the pass goes
// on.
Vec<Refutation> validate_batch(const PackedRows& rows, Vec<BatchCandidate>& candidates,
                               BatchOutput wanted, std::uint64_t& tested);

// Groups dependencies by left side.
class BatchCandidateList {
  public:
    // Returns the index of the left side's candidate.
    std::uint32_t add(Lanes lhs, Lanes rhs);
    Vec<BatchCandidate>& candidates() { return candidates_; }

  private:
    Vec<BatchCandidate> candidates_;
    CountedMap<Lanes, std::uint32_t> index_of_;
};

}  // namespace infine
