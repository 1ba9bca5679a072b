#pragma once

#include <optional>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/relations/relation.h"

namespace infine {

class ProfiledTable;

// A ProfiledTable may be a sample. This class checks on all rows what the sample has suggested.
class WholeResult {
  public:
    WholeResult(const ProfiledTable& table, StepRelationPtr rows);

    bool is_sampled() const { return rows_ != nullptr; }
    std::uint64_t row_count() const { return row_count_; }

    // `deleted` has a count for each output, as in Candidate. Each becomes that of all rows.
    void confirm(Positions key, std::span<std::optional<std::uint64_t>> deleted) const;
    // The key must be unique in the table.
    bool confirms_key(Positions key) const;
    std::uint64_t count_values(Positions key, std::uint64_t in_table) const;

  private:
    const ProfiledTable& table_;
    // The pointer is null if the table has all rows.
    StepRelationPtr rows_;
    std::uint64_t row_count_;
    std::uint64_t max_deleted_;
};

}  // namespace infine
