#pragma once

#include <functional>
#include <optional>

#include "pg/reader/coding_sink.h"

namespace infine::pg {

// Codes sorted rows a stretch at a time. A further, last column is a bigint, and a stretch ends
// only where that changes.
class SortedPassSink final : public RowSink {
  public:
    using Visit = std::function<void(const CodedTable&)>;

    SortedPassSink(const ReadRequest& request, std::size_t stretch_rows, Progress& progress,
                   const Visit& visit);

    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}
    bool accept(TupleTableSlot* row) override;

    // Ends the last stretch. False if the rows of one value were too many, and ended the statement.
    bool finish();

  private:
    void end_stretch();

    const ReadRequest& request_;
    std::size_t stretch_rows_;
    Progress& progress_;
    const Visit& visit_;
    MemoryContext context_;
    std::optional<CodingSink> stretch_;
    std::size_t rows_ = 0;
    Datum last_ = 0;
    bool is_complete_ = true;
};

}  // namespace infine::pg
