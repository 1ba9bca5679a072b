#include "pg/reader/coding_sink.h"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/runtime/errors.h"

namespace infine::pg {
namespace {

// Large values end a batch early, which bounds its memory and the time between checkpoints.
constexpr std::size_t kMaxBatchBytes = std::size_t{512} << 10;
constexpr std::size_t kRowsAtFirstQuestion = 1000;
constexpr std::size_t kGrowthBetweenQuestions = 2;

}  // namespace

CodingSink::CodingSink(const ReadRequest& request, Progress& progress)
    : request_(request), progress_(progress), rows_at_next_question_(kRowsAtFirstQuestion) {}

void CodingSink::begin(TupleDesc columns, double expected_rows) {
    if (std::cmp_less(columns->natts, request_.columns.size())) {
        throw std::logic_error("generated SQL has too few columns");
    }
    expected_rows = std::min(expected_rows, static_cast<double>(request_.max_rows));
    if (expected_rows > static_cast<double>(request_.max_expected_rows)) {
        throw LimitExceeded(Limit::kMemory);
    }
    std::vector<bool> keep_dictionary;
    for (const RequestedColumn& column : request_.columns) {
        keep_dictionary.push_back(column.keep_dictionary);
    }
    writer_.emplace(columns, keep_dictionary);
    coder_.emplace(keep_dictionary, expected_rows);
    batches_ = coder_->batches();
}

bool CodingSink::accept(TupleTableSlot* row) {
    slot_getallattrs(row);
    batch_bytes_ += writer_->write(row->tts_values, row->tts_isnull, batches_, batch_rows_);
    return count_written(1);
}

bool CodingSink::accept_block(const RowBlock& block) {
    for (std::size_t begin = 0; begin < block.rows;) {
        const std::size_t rows = block.may_be_large
                                     ? 1
                                     : std::min({block.rows - begin, kBatchRows - batch_rows_,
                                                 request_.max_rows - rows_});
        batch_bytes_ += writer_->write(block, begin, rows, batches_, batch_rows_);
        if (!count_written(rows)) {
            return false;
        }
        begin += rows;
    }
    return true;
}

bool CodingSink::count_written(std::size_t rows) {
    batch_rows_ += rows;
    rows_ += rows;
    if (rows_ >= request_.max_rows) {
        return false;
    }
    if (batch_rows_ < kBatchRows && batch_bytes_ < kMaxBatchBytes) {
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
    coder_->submit(batch_rows_, batch_bytes_);
    batches_ = coder_->batches();
    progress_.rows += batch_rows_;
    batch_rows_ = 0;
    batch_bytes_ = 0;
}

bool CodingSink::wants_more() {
    if (!request_.wants_more || coder_->rows() < rows_at_next_question_) {
        return true;
    }
    rows_at_next_question_ = kGrowthBetweenQuestions * coder_->rows();
    return request_.wants_more(coder_->table());
}

}  // namespace infine::pg
