// The errors that repeats show: cells that disagree with the other rows of their group.
#pragma once

#include "core/suspects/determinants.h"

namespace infine {

// Takes the evidence against cells. Several threads may call it, each for another column.
class EvidenceSink {
  public:
    virtual ~EvidenceSink() = default;
    // Sets the signals that are not yet known to their strongest, and returns whether the evidence
    // could then make a suspect.
    virtual bool is_strong_enough(const SourceColumn& column, Evidence& evidence) const = 0;
    virtual void add(const SourceColumn& column, Row row, const Evidence& evidence) = 0;
};

// It also marks the cells that the vote confirms or outvotes, for the coarser determinants to come.
void hold_vote(const SourceRows& source, const Determinant& determinant,
               const RuleSelector& selector, EvidenceSink& sink);

}  // namespace infine
