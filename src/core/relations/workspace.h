#pragma once

#include <memory>
#include <optional>
#include <unordered_map>

#include "core/model/step_stats.h"
#include "core/partitions/partition_cache.h"
#include "core/partitions/prefix_tester.h"
#include "core/relations/verdicts.h"

namespace infine {

class RowRelation;
using RowRelationPtr = std::shared_ptr<const RowRelation>;

// One thread's scratch space, caches and counts, for all the relations that it asks.
class Workspace {
  public:
    // It lives as long as its relation.
    using Identity = std::shared_ptr<const char>;

    // The rows of a join's input that are in the join.
    struct Survivors {
        RowRelationPtr relation;
        // For each, a row of the join. Empty if the input's rows are those of the join.
        Rows join_rows;
    };

    struct RelationCache {
        ~RelationCache();

        std::weak_ptr<const char> subject;
        // Turning it off saves time where no question will come twice.
        bool remembers = true;
        ValidationCache verdicts;
        ColumnList reduced_lhs;
        std::vector<const CodedColumn*> coded_lhs;
        CountedMap<ColumnId, ColumnPtr> columns;
        ColumnPtr row_numbers;
        std::array<Survivors, 2> survivors;
        std::optional<PrefixTester> prefix_tester;
        // Shared with an input that has the same rows.
        std::shared_ptr<PartitionCache> partitions;
    };

    explicit Workspace(std::size_t step_count) : stats_(step_count) {}

    StepStats& stats(StepId step) { return stats_[step]; }

    RelationCache& about(const Identity& relation) {
        return latest_subject_ == relation.get() ? *latest_ : look_up(relation);
    }
    // Frees the notes on relations that are gone.
    void tidy();

    // The work of single tests so far, in rows.
    std::uint64_t rows_refined = 0;
    // Left sides tried so far.
    std::uint64_t tested = 0;

  private:
    RelationCache& look_up(const Identity& relation);

    std::vector<StepStats> stats_;
    CountedMap<const char*, RelationCache> notes_;
    const char* latest_subject_ = nullptr;
    RelationCache* latest_ = nullptr;
};

}  // namespace infine
