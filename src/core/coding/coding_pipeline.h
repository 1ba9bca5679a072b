#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/coding/batch_ring.h"
#include "core/coding/table_coder.h"

namespace infine {

// Codes batches as the caller fills them: at once at first, and on a worker thread when the table
// has proved large. The codes are the same either way.
class CodingPipeline {
  public:
    CodingPipeline(const std::vector<bool>& keep_dictionary, double expected_rows);

    // The batches to fill next, one for each column.
    std::span<ValueBatch> batches() { return batches_; }

    // Takes the first rows of batches(), whose values fill about `bytes`.
    void submit(std::size_t rows, std::size_t bytes);

    std::size_t rows() const { return coder_.table().rows; }

    // All the rows submitted, without dictionaries. It is valid until the next submit().
    const CodedTable& table();

    CodedTable finish() &&;

  private:
    void start_worker_if_worthwhile();

    TableCoder coder_;
    Vec<ValueBatch> batches_;
    std::size_t bytes_ = 0;
    std::optional<BatchRing> ring_;
};

}  // namespace infine
