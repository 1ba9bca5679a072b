#pragma once

#include "core/questions/suspects.h"
#include "pg/call/row_values.h"

namespace infine::pg {

inline constexpr double kDefaultMinConfidence = 0.5;

// A SuspectText is a suspect cell in the form that users see.
struct SuspectText {
    Json row_key;
    Json value;
    Json suggestion;
    std::string reason;
    std::optional<std::string> source;
    Json source_key;
};

class SuspectWriter {
  public:
    SuspectWriter(const AnalysedQuery& query, const Suspects& suspects, const ExactColumns& exact)
        : query_(query),
          suspects_(suspects),
          values_(query, suspects.rows, suspects.columns, &exact) {}

    SuspectText describe(const Suspect& suspect);
    std::string reason_for(const Suspect& suspect);
    // These two functions return the value in quotes, cut short after `longest` bytes.
    std::string quoted_value(const Suspect& suspect, std::size_t longest);
    std::string quoted_suggestion(const Suspect& suspect, std::size_t longest);
    // Identifies the row, as in "id = '7'": in its source table if that has a key, and otherwise in
    // the result.
    std::string place_of(const Suspect& suspect);

  private:
    Json suggestion_of(const Suspect& suspect);
    std::optional<std::string> suggested_text(const Suspect& suspect);
    std::string unseen_difference(const Suspect& suspect);
    std::string reason_from_group(const Suspect& suspect);
    std::string reason_from_column(const Suspect& suspect);
    std::string quoted(ColumnId column, Row row, std::size_t longest);
    // Returns a row that has the suggested value, written as most rows of the suspect's group write
    // it.
    Row row_with_suggestion(const Suspect& suspect);
    bool shows_own_value(ColumnId shown, ColumnId own) const;
    bool has_source_key(const Suspect& suspect) const;
    bool is_only_row_with(const Key& outputs, Row row);
    Json row_key_of(Row row);

    const AnalysedQuery& query_;
    const Suspects& suspects_;
    RowValues values_;
    // For each set of outputs that was asked about, this tells whether each row is unique on the
    // set.
    std::map<Key, Vec<bool>> is_unique_;
};

}  // namespace infine::pg
