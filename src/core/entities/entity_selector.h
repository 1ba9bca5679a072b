// Decides which candidates are entities, from the finest to the coarsest. Each dependency is judged
// on the level where its columns live: the coarsest accepted entity that determines them, and the
// lowest step of the query that carries them.
#pragma once

#include <deque>
#include <map>

#include "core/entities/candidates.h"

namespace infine {

struct Accepted {
    const Candidate* candidate = nullptr;
    // By output. Zero where the key does not determine it, or may do so by chance.
    std::vector<double> bits;
    // Made when it is first needed.
    RowRelationPtr level;
};

class EntitySelector {
  public:
    EntitySelector(const PlanIndex& tree, ProfiledTable& sheet) : tree_(tree), sheet_(sheet) {}

    // It forgets any earlier verdicts. The candidates must outlive those that it accepts.
    void judge(const std::vector<Candidate>& candidates);

    // The finest comes first.
    std::deque<Accepted>& accepted() { return accepted_; }

    double least_bits(std::size_t key_size) const;

    // Whether a column would make the key an entity: it has that evidence, and is no copy of the
    // key.
    bool carries_entity(const Accepted& entity, Position column) const;

    const RowRelationPtr& level_of(Accepted& entity);
    const RowRelationPtr& level_of(StepId step);

  private:
    Accepted weigh_evidence(const Candidate& candidate);
    double bits_for(const Candidate& candidate, Position rhs, bool is_given);
    bool is_nearly_unique(const Candidate& candidate) const {
        return candidate.values + sheet_.max_deleted() >= sheet_.row_count();
    }
    bool outranks(const Candidate& rival, const Candidate& candidate) const;
    bool are_nearly_equivalent(Position first, Position second) const;
    bool is_variant_of(const Candidate& rival, const Candidate& candidate) const;

    const PlanIndex& tree_;
    ProfiledTable& sheet_;
    std::deque<Accepted> accepted_;
    std::map<StepId, RowRelationPtr> step_levels_;
};

}  // namespace infine
