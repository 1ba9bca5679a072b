#pragma once

#include <optional>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/relations/relation.h"

namespace infine {

class ProfiledTable;

// Decides on all of a result's rows what its table, which may be a sample, has only suggested.
class WholeResult {
  public:
    WholeResult(const ProfiledTable& table, StepRelationPtr rows);

    bool is_sampled() const { return rows_ != nullptr; }
    std::uint64_t row_count() const { return row_count_; }

    // `deleted` is by output, as in Candidate. It is left true of all rows.
    void confirm(Positions key, std::span<std::optional<std::uint64_t>> deleted) const;
    // For a key of the table.
    bool confirms_key(Positions key) const;
    std::uint64_t count_values(Positions key, std::uint64_t in_table) const;

  private:
    const ProfiledTable& table_;
    // Null if the table has them all.
    StepRelationPtr rows_;
    std::uint64_t row_count_;
    std::uint64_t max_deleted_;
};

}  // namespace infine
