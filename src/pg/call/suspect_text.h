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

  private:
    std::string quoted(Position column, Code code);
    std::string reason_for(const Finding& finding);

    const AnalysedQuery& query_;
    const Suspects& suspects_;
    RowValues values_;
};

}  // namespace infine::pg
