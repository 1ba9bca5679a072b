// A result in memory, or a sample of it, with the profile of each column. Columns are known by
// their positions among the outputs, and a number of rows may break each dependency.
#pragma once

#include <optional>

#include "core/entities/whole_result.h"
#include "core/model/dependency_list.h"
#include "core/relations/violation_counter.h"
#include "core/rules/rule_selector.h"

namespace infine {

class ProfiledTable {
  public:
    // If `rows` are a sample, `whole` has all rows.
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

    // Two outputs may be the same column, which is then listed once.
    ColumnList ids(Positions positions) const;
    ColumnId id(Position position) const { return columns_[position]; }
    const CodedColumn& column(Position at) const { return *rows()->column(workspace_, id(at)); }
    const ColumnProfile& profile(Position position) const { return profiles_[position]; }
    const Output& output(Position position) const { return outputs_[position]; }
    RuleSelector selector() const { return RuleSelector(profiles_); }
    bool may_be_key(Position position) const { return selector().may_be_key({&position, 1}); }
    // Returns the columns that are not constant, with the best for a key first.
    std::vector<Position> varying_columns() const;

    bool is_constant(Position position) const { return profiles_[position].values < 2; }
    // Returns the rows of the whole result to delete to make the column constant, unless they are
    // too many.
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

    // Returns the rows to delete so that the partition's key determines `rhs`, unless they are too
    // many. The second form takes any column of these rows, and its number of values.
    std::optional<std::uint64_t> deleted(const Partition& partition, Position rhs);
    std::optional<std::uint64_t> deleted(const Partition& partition, const CodedColumn& rhs,
                                         std::uint64_t values);

    // Returns whether the two columns have the same value in each row.
    bool are_copies(Position first, Position second) const;

    void add_key_evidence(Position position, KeyEvidence evidence) {
        infine::add_key_evidence(profiles_[position], evidence);
    }
    void take_own_names_as_placeholders();

    // A key that has been shown to identify an entity costs as little as one declared column.
    void prefer_as_key(const Key& key);
    // A key costs more the more columns it has, and the less they look like identifiers.
    int cost(Positions key) const;
    // Of two keys that cost the same, the one that comes first in the result is better.
    bool is_better_key(Positions first, Positions second) const;

  private:
    Workspace& workspace_;
    WeightedRows rows_;
    ColumnList columns_;
    const std::vector<Output>& outputs_;
    double max_error_;
    std::uint64_t max_deleted_;
    std::vector<ColumnProfile> profiles_;
    std::vector<bool> is_preferred_;
    std::vector<Key> preferred_composites_;
    ViolationCounter counter_;
    WholeResult whole_;
    std::vector<std::optional<std::uint64_t>> exceptions_;
};

}  // namespace infine
