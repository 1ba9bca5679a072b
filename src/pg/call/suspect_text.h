#pragma once

#include "core/questions/suspects.h"
#include "pg/call/row_values.h"

namespace infine::pg {

inline constexpr double kDefaultMinConfidence = 0.5;

// A suspect cell as it is shown.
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
    SuspectWriter(const AnalysedQuery& query, const Suspects& suspects)
        : query_(query), suspects_(suspects), values_(query, suspects.rows, suspects.columns) {}

    SuspectText describe(const Finding& finding);
    // In quotes, and cut short beyond so many bytes.
    std::string quoted(Position column, Code code, std::size_t longest);
    // As "id = '7'": the row in its source table if that has a key, and otherwise in the result.
    std::string place_of(const Finding& finding);

  private:
    std::string quoted_value(ColumnId column, Code code, std::size_t longest);
    std::string reason_for(const Finding& finding);

    const AnalysedQuery& query_;
    const Suspects& suspects_;
    RowValues values_;
};

}  // namespace infine::pg
