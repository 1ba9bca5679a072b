#pragma once

#include <optional>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/relations/relation.h"

namespace infine {

class ProfiledTable;

// Decides on all of a result's rows what its sheet, which may be a sample, has only suggested.
class WholeResult {
  public:
    WholeResult(const ProfiledTable& sheet, StepRelationPtr rows);

    bool is_sampled() const { return rows_ != nullptr; }
    std::uint64_t row_count() const { return row_count_; }

    // `deleted` is by output, as in Candidate. It is left true of all rows.
    void confirm(Positions key, std::vector<std::optional<std::uint64_t>>& deleted) const;
    // For a key of the sheet.
    bool confirms_key(Positions key) const;
    std::uint64_t count_values(Positions key, std::uint64_t in_sheet) const;

  private:
    const ProfiledTable& sheet_;
    // Null if the sheet has them all.
    StepRelationPtr rows_;
    std::uint64_t row_count_;
    std::uint64_t max_deleted_;
};

}  // namespace infine
