// From a column's name, as the caller typed it, to its position in the query's result.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/dependency_list.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

inline constexpr const char* kUnknownNameHint = "Give one of these names.";

class ColumnFinder {
  public:
    // The hint is for the error that an empty name gives.
    explicit ColumnFinder(const AnalysedQuery& query, const char* hint_if_empty = kUnknownNameHint)
        : query_(query), hint_if_empty_(hint_if_empty) {}

    std::optional<Position> exactly(const std::string& name) const;

    // The columns of one name, or of several with commas between them. A name may be quoted,
    // qualified or in another letter case. It refuses one that fits no column, or several.
    std::vector<Position> listed_in(const std::string& text);

  private:
    // For each column, the names that it answers to.
    using Spellings = std::vector<std::vector<DottedName>>;

    void list_spellings();
    std::vector<Position> best_fits(const std::string& name);
    Position only_fit(const std::string& name);
    std::string names_at(const std::vector<Position>& positions, const char* separator) const;
    std::string all_columns() const;

    const AnalysedQuery& query_;
    const char* hint_if_empty_;
    // The best first. They are listed only once a name is not exact.
    std::vector<Spellings> as_written_;
    std::vector<Spellings> folded_;
};

}  // namespace infine::pg
