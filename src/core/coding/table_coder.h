#pragma once

#include <condition_variable>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "core/coding/coded_table.h"
#include "core/coding/dictionary.h"
#include "core/coding/value_batch.h"
#include "core/runtime/threads.h"

namespace infine {

// Builds one coded column from batches of values. Two coders share nothing.
class ColumnCoder {
  public:
    // `expected_rows` is only a hint. The table's `column_count` columns share the memory budget.
    ColumnCoder(bool keep_dictionary, double expected_rows, std::size_t column_count);

    // Codes the first `rows` rows of the batch, and clears the batch.
    void append(ValueBatch& batch, std::size_t rows);

    const std::shared_ptr<CodedColumn>& column() const { return column_; }

    // Hands the dictionary to the column if it is to be kept, and otherwise frees it.
    void finish_dictionary();
    void release_spare_room();

  private:
    std::size_t capacity_for(std::size_t rows) const;

    std::shared_ptr<CodedColumn> column_ = std::make_shared<CodedColumn>();
    std::shared_ptr<Dictionary> dictionary_ = std::make_shared<Dictionary>();
    bool keep_dictionary_;
    std::size_t expected_rows_;
    std::size_t column_count_;
};

// Builds a coded table from batches of values. It never calls PostgreSQL, so a worker may run it.
class TableCoder {
  public:
    // `keep_dictionary` has an element for each column. `expected_rows` is only a hint.
    TableCoder(const std::vector<bool>& keep_dictionary, double expected_rows);

    // Codes the first rows of one batch for each column, and clears the batches.
    void append(std::span<ValueBatch> batches, std::size_t rows);

    // A caller that codes the columns at different times uses these two functions in place of
    // append().
    void count_rows(std::size_t rows);
    ColumnCoder& column(std::size_t index) { return columns_[index]; }

    // Returns the rows coded so far, without dictionaries.
    const CodedTable& table() const { return table_; }

    CodedTable finish() &&;

  private:
    std::vector<ColumnCoder> columns_;
    CodedTable table_;
};

// Holds the sets of batches that wait to be coded, and the worker that codes them. A set has one
// batch for each column. The owner's thread codes columns too whenever it would have to wait.
class BatchRing {
  public:
    BatchRing(TableCoder& coder, std::size_t set_count);
    ~BatchRing();
    BatchRing(const BatchRing&) = delete;
    BatchRing& operator=(const BatchRing&) = delete;

    // Swaps each column's filled batch for an empty one. push() and drain() rethrow the worker's
    // exception.
    void push(Vec<ValueBatch>& batches, std::size_t rows);
    // Codes all waiting sets. The worker then leaves the coder alone until the next push().
    void drain() { code_until_backlog(0); }

  private:
    using Lock = std::unique_lock<std::mutex>;

    struct Set {
        Vec<ValueBatch> batches;
        std::size_t rows = 0;
    };
    struct Cursor {
        std::size_t sets_coded = 0;
        bool is_taken = false;
    };

    void work();
    void code_until_backlog(std::size_t sets);

    // The caller of these three functions holds the lock.
    std::size_t sets_waiting() const;
    std::optional<std::size_t> column_to_take() const;
    void code_column(std::size_t column, Lock& lock);

    TableCoder& coder_;
    std::vector<Set> sets_;
    std::mutex mutex_;
    std::vector<Cursor> cursors_;
    std::size_t sets_pushed_ = 0;
    bool is_closing_ = false;
    std::condition_variable has_work_;
    std::condition_variable has_progressed_;
    // The worker is declared last, so that it is joined before the other members are destroyed.
    WorkerThread worker_;
};

// Codes batches as the caller fills them: on the caller's thread at first, and on a worker thread
// once the table has proved large. The codes are the same either way.
class CodingPipeline {
  public:
    CodingPipeline(const std::vector<bool>& keep_dictionary, double expected_rows);

    // Returns the batches to fill next, one for each column.
    std::span<ValueBatch> batches() { return batches_; }

    // Codes or queues the first `rows` rows of batches(), whose values take about `bytes` bytes.
    void submit(std::size_t rows, std::size_t bytes);

    std::size_t rows() const { return coder_.table().rows; }

    // Returns all rows submitted so far, without dictionaries. The table is valid until the next
    // submit().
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
