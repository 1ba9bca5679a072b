#include "pg/reader/coding_sink.h"

#include <stdexcept>
#include <utility>
#include <vector>

namespace infine::pg {
namespace {

// Large values end a batch early, which bounds its memory and the time between checkpoints.
constexpr std::size_t kMaxBatchBytes = std::size_t{512} << 10;
constexpr std::size_t kRowsAtFirstQuestion = 1000;
constexpr std::size_t kGrowthBetweenQuestions = 4;

}  // namespace

CodingSink::CodingSink(const ReadRequest& request, Progress& progress)
    : request_(request),
      progress_(progress),
      batches_(request.columns.size()),
      rows_at_next_question_(kRowsAtFirstQuestion) {}

void CodingSink::begin(TupleDesc columns, double expected_rows) {
    if (std::cmp_less(columns->natts, batches_.size())) {
        throw std::logic_error("generated SQL has too few columns");
    }
    std::vector<bool> keep_dictionary;
    for (const RequestedColumn& column : request_.columns) {
        keep_dictionary.push_back(column.keep_dictionary);
    }
    writer_.emplace(columns, batches_.size());
    coder_.emplace(std::move(keep_dictionary), expected_rows);
}

bool CodingSink::accept(TupleTableSlot* row) {
    slot_getallattrs(row);
    batch_bytes_ += writer_->write(row->tts_values, row->tts_isnull, batches_, batch_rows_);
    if (++batch_rows_ < kBatchRows && batch_bytes_ < kMaxBatchBytes) {
        return true;
    }
    code_batch();
    return wants_more();
}

CodedTable CodingSink::finish() && {
    writer_.reset();
    code_batch();
    return std::move(*coder_).finish();
}

void CodingSink::code_batch() {
    coder_->append(batches_, batch_rows_);
    progress_.rows += batch_rows_;
    batch_rows_ = 0;
    batch_bytes_ = 0;
}

bool CodingSink::wants_more() {
    const CodedTable& table = coder_->table();
    if (!request_.wants_more || table.rows < rows_at_next_question_) {
        return true;
    }
    rows_at_next_question_ = kGrowthBetweenQuestions * table.rows;
    return request_.wants_more(table);
}

}  // namespace infine::pg
