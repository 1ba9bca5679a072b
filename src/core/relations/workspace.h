#pragma once

#include <memory>
#include <optional>
#include <unordered_map>

#include "core/model/plan.h"
#include "core/model/step_stats.h"
#include "core/partitions/partition_cache.h"
#include "core/partitions/prefix_tester.h"
#include "core/partitions/rows.h"

namespace infine {

// Caches one relation's recent answers, since search, inference and provenance repeat questions.
class ValidationCache {
  public:
    std::optional<Counterexamples> find(Columns lhs, ColumnId rhs);
    void add(Columns lhs, ColumnId rhs, const Counterexamples& found);

  private:
    using Key = Vec<ColumnId>;  // A key is the sorted left side, then the right side.
    using Answer = std::optional<RowPair>;

    struct Hash {
        std::size_t operator()(const Key& key) const;
    };

    void set_key(Columns lhs, ColumnId rhs);

    CountedMap<Key, Answer, Hash> known_;
    Key key_;
};

class RowRelation;
using RowRelationPtr = std::shared_ptr<const RowRelation>;

// Holds one thread's scratch space, caches and statistics for all the relations that it validates
// on.
class Workspace {
  public:
    // A relation owns its identity, so an expired identity shows that the relation is gone.
    using Identity = std::shared_ptr<const char>;

    // The rows of a join's input that are in the join.
    struct Survivors {
        RowRelationPtr relation;
        // Each survivor has a row of the join here, unless the join has exactly the input's rows.
        Rows join_rows;
    };

    struct RelationCache {
        ~RelationCache();

        std::weak_ptr<const char> owner;
        // Clearing this flag saves time where no dependency will be validated twice.
        bool caches_answers = true;
        ValidationCache answers;
        ColumnList reduced_lhs;
        std::vector<const CodedColumn*> coded_lhs;
        CountedMap<ColumnId, ColumnPtr> columns;
        ColumnPtr row_numbers;
        std::array<Survivors, 2> survivors;
        std::optional<PrefixTester> prefix_tester;
        // The partitions are shared with an input that has the same rows.
        std::shared_ptr<PartitionCache> partitions;
    };

    explicit Workspace(std::size_t step_count) : stats_(step_count) {}

    StepStats& stats(StepId step) { return stats_[step]; }

    RelationCache& cache_for(const Identity& relation) {
        return latest_owner_ == relation.get() ? *latest_ : look_up(relation);
    }
    // Frees the caches of relations that have been destroyed.
    void free_dead_caches();

    // The number of rows that validations of single dependencies have processed.
    std::uint64_t rows_refined = 0;
    // The number of left sides that have been tried.
    std::uint64_t tested = 0;

  private:
    RelationCache& look_up(const Identity& relation);

    std::vector<StepStats> stats_;
    CountedMap<const char*, RelationCache> caches_;
    const char* latest_owner_ = nullptr;
    RelationCache* latest_ = nullptr;
};

}  // namespace infine
