// Proves or refutes what a sample lets stand. Each turn of prove() takes the first of these that
// applies, and then drops the candidates that have come to follow from what is known:
//
// 0. If the rows are on other servers, and the tests would send more than all of them: a better
//    sample, and then a copy on this server.
// 1. A sorted pass, if several left sides determine one column and the rows are on this server.
// 2. A better sample: all rows of a few values of each column.
// 3. One scan that counts the values of several left sides that have few.
// 4. GROUP BY on the shortest left side that is no near-key, on the cheapest step that has it.
// 5. The duplicate groups of near-keys.
#pragma once

#include <map>
#include <optional>

#include "core/database/implications.h"
#include "core/database/sample.h"

namespace infine {

// Dependencies that hold on a sample: the right sides of each left side, which ascends.
using Candidates = std::map<Vec<ColumnId>, Vec<ColumnId>, std::less<>,
                            CountedAllocator<std::pair<const Vec<ColumnId>, Vec<ColumnId>>>>;

class Prover {
  public:
    Prover(const PlanIndex& tree, Source& source, StepId step, Sample& sample,
           Workspace& workspace);

    // False as soon as one is refuted. The sample then has rows that show it.
    bool prove(Candidates candidates);

  private:
    struct Placed {
        StepId step;
        GroupTest test;
    };

    bool drop_settled(Candidates& open);
    bool is_foreign() { return source_.aggregates().is_foreign(step_, sample_.columns()); }
    bool spare_the_network(const Candidates& open);
    double columns_sent_by(StepId id, const GroupTest& test);
    std::optional<ColumnId> best_anchor(const Candidates& open);
    bool prove_few_valued(const Candidates& open);
    void test_exactly(Columns lhs, Columns rhs);
    bool prove_below(Columns lhs, Columns rhs);
    void fetch_duplicates(const Candidates& open);
    ColumnList widest_near_key(ColumnList near_key, std::span<const ColumnList> wanted);

    Placed cheapest_place(StepId id, const GroupTest& test);
    FoundGroups find_groups(StepId id, const GroupTest& test, std::size_t limit);
    ColumnList sampled_agreeing(Columns lhs) const;
    bool is_near_key(Columns lhs);
    std::optional<double> repeated_if_few(Columns columns);
    double step_rows();

    const PlanIndex& tree_;
    Source& source_;
    StepId step_;
    Sample& sample_;
    Workspace& workspace_;
    NullRule nulls_;
    Implications implications_;
    std::optional<double> step_rows_;
    ColumnList anchors_;  // Those that have been tried.
    bool has_counted_values_ = false;
    bool has_tried_copying_ = false;
    // What the tests so far may have sent, in whole columns of the step.
    double columns_sent_ = 0;
    std::vector<ColumnList> keys_;
    // Sets that have turned out to repeat on too many rows to fetch.
    std::vector<ColumnList> crowded_;
};

}  // namespace infine
