// Decides which candidates are entities, from the finest to the coarsest. The RuleSelector judges
// each dependency on the distinct projections where its columns belong: those of the coarsest
// accepted entities that determine them, and that of the lowest step that carries them.
#pragma once

#include <deque>
#include <map>

#include "core/entities/candidates.h"
#include "core/entities/projections.h"

namespace infine {

struct Accepted {
    const Candidate* candidate = nullptr;
    // For each output, the evidence that the key determines it. It is zero if the key does not, or
    // may do so by chance.
    Vec<double> bits;
    // For each output, whether that evidence would make a rule by itself.
    Vec<bool> is_real;
    // The projection has one row for each value of the key, and is made when it is first needed.
    RowRelationPtr projection;
};

class EntitySelector {
  public:
    EntitySelector(const PlanIndex& tree, ProfiledTable& table) : tree_(tree), table_(table) {}

    // Forgets any earlier verdicts. The candidates must outlive the entities that it accepts.
    void judge(const std::vector<Candidate>& candidates);

    // The finest comes first.
    std::deque<Accepted>& accepted() { return accepted_; }

    // Returns whether the column is reason enough for the key to be an entity.
    bool carries_entity(const Accepted& entity, Position column) const;

    const RowRelationPtr& projection_of(Accepted& entity);
    const RowRelationPtr& projection_of(StepId step);

  private:
    // The groups of the candidate that is being weighed, on each projection that has been asked.
    using GroupsByProjection = std::map<const RowRelation*, KeyGroups>;

    bool is_computed_from_times(const Accepted& entity, Position column) const;
    bool is_given_by_query(const Candidate& candidate, Position rhs);
    Accepted weigh_evidence(const Candidate& candidate);
    double bits_for(const Candidate& candidate, Position rhs, bool is_given,
                    GroupsByProjection& groups);
    bool is_nearly_unique(const Candidate& candidate) const {
        return candidate.values + table_.max_deleted() >= table_.row_count();
    }
    bool outranks(const Candidate& rival, const Candidate& candidate) const;
    bool are_nearly_equivalent(Position first, Position second) const;
    bool is_variant_of(const Candidate& rival, const Candidate& candidate) const;

    const PlanIndex& tree_;
    ProfiledTable& table_;
    std::deque<Accepted> accepted_;
    std::map<StepId, RowRelationPtr> step_projections_;
};

}  // namespace infine
