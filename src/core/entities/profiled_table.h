// A result in memory, or a sample of it, as the search for entities sees it: columns by their
// positions among the outputs, and a number of rows that may break a dependency.
#pragma once

#include <optional>

#include "core/entities/column_facts.h"
#include "core/entities/whole_result.h"
#include "core/model/dependency_list.h"
#include "core/relations/violation_counter.h"
#include "core/rules/rule_selector.h"

namespace infine {

class ProfiledTable {
  public:
    // If `rows` are a sample, `whole` has all.
    ProfiledTable(Workspace& workspace, RowRelationPtr rows, ColumnList columns,
                  const std::vector<Output>& outputs, double max_error,
                  StepRelationPtr whole = nullptr);

    Workspace& workspace() const { return workspace_; }
    const RowRelationPtr& rows() const { return rows_.rows; }
    const WholeResult& whole() const { return whole_; }
    std::uint64_t row_count() const { return rows_.total; }
    Position width() const { return Position(columns_.size()); }
    double max_error() const { return max_error_; }
    std::uint64_t max_deleted() const { return max_deleted_; }

    // Each comes once.
    ColumnList ids(Positions positions) const;
    ColumnId id(Position position) const { return columns_[position]; }
    const CodedColumn& column(Position at) const { return *rows()->column(workspace_, id(at)); }
    const ColumnFacts& facts(Position position) const { return facts_[position]; }
    const ColumnProfile& profile(Position position) const { return profiles_[position]; }
    const Output& output(Position position) const { return outputs_[position]; }
    RuleSelector selector() const { return RuleSelector(profiles_); }
    TypeCategory sort(Position position) const { return outputs_[position].category; }
    // The best for a key comes first.
    std::vector<Position> varying_columns() const;

    bool is_constant(Position position) const { return facts_[position].values < 2; }
    // The rows of the whole result to delete to make it constant, unless they are too many.
    std::optional<std::uint64_t> exceptions_to_constant(Position position) const {
        return exceptions_[position];
    }
    bool is_nearly_constant(Position position) const { return exceptions_[position].has_value(); }

    std::shared_ptr<const Partition> partition(Positions key) const {
        return rows()->partition(workspace_, ids(key));
    }
    std::uint64_t count_values(const Partition& partition) const {
        return row_count() - partition.size() + partition.ends.size();
    }

    // The rows to delete so that the partition's key determines `rhs`, unless they are too many.
    std::optional<std::uint64_t> deleted(const Partition& partition, Position rhs);

    // Whether the two have the same value on each row.
    bool are_copies(Position first, Position second) const;

    // For a column that is joined on, declared as a key, or shown to identify something.
    void prefer_as_key(Position position, int cost = kEntityKeyCost) {
        facts_[position].cost = cost;
    }
    void add_key_evidence(Position position, KeyEvidence evidence) {
        infine::add_key_evidence(profiles_[position], evidence);
    }
    int cost(Positions key) const;
    // Names decide only between keys that nothing else tells apart.
    bool is_better_key(Positions first, Positions second) const;

  private:
    Workspace& workspace_;
    WeightedRows rows_;
    ColumnList columns_;
    const std::vector<Output>& outputs_;
    double max_error_;
    std::uint64_t max_deleted_;
    std::vector<ColumnFacts> facts_;
    std::vector<ColumnProfile> profiles_;
    ViolationCounter counter_;
    WholeResult whole_;
    std::vector<std::optional<std::uint64_t>> exceptions_;
};

}  // namespace infine
