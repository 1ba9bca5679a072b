#pragma once

#include <map>
#include <optional>

#include "core/database/implications.h"
#include "core/database/sample.h"

namespace infine {

// Dependencies that hold on a sample: the right sides of each left side, which ascends.
using Candidates = std::map<Vec<ColumnId>, Vec<ColumnId>, std::less<>,
                            CountedAllocator<std::pair<const Vec<ColumnId>, Vec<ColumnId>>>>;

// Proves or refutes candidates with as few aggregate queries as it can.
class Prover {
  public:
    Prover(const StepTree& tree, Source& source, StepId step, Sample& sample,
           std::span<Tally> tallies);

    // False as soon as one is refuted. The sample then has rows that show it.
    bool prove(Candidates candidates);

  private:
    struct Placed {
        StepId step;
        GroupTest test;
    };

    bool drop_settled(Candidates& open);
    std::optional<ColumnId> best_anchor(const Candidates& open);
    bool prove_few_valued(const Candidates& open);
    void test_exactly(Columns lhs, Columns rhs);
    bool prove_below(Columns lhs, Columns rhs);
    void cover_near_keys(const Candidates& open);
    ColumnList widest_cover(ColumnList cover, std::span<const ColumnList> wanted);

    Placed cheapest_place(StepId id, const GroupTest& test);
    FoundGroups find_groups(StepId id, const GroupTest& test, std::size_t limit);
    ColumnList sampled_agreeing(Columns lhs) const;
    bool is_near_key(Columns lhs);
    std::optional<double> repeated_if_few(Columns columns);
    double step_rows();

    const StepTree& tree_;
    Source& source_;
    StepId step_;
    Sample& sample_;
    std::span<Tally> tallies_;
    NullRule nulls_;
    Implications implications_;
    std::optional<double> step_rows_;
    ColumnList anchors_;  // Those that have been tried.
    bool has_counted_values_ = false;
    std::vector<ColumnList> keys_;
    // Sets that have turned out to repeat on too many rows to fetch.
    std::vector<ColumnList> crowded_;
};

}  // namespace infine
