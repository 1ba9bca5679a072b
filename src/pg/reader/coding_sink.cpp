#include "pg/reader/coding_sink.h"

#include <algorithm>
#include <cassert>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/runtime/errors.h"

namespace infine::pg {
namespace {

// A batch ends early at this many bytes, so large values cannot make it big or slow to code.
constexpr std::size_t kMaxBatchBytes = std::size_t{512} << 10;
constexpr std::size_t kRowsAtFirstCheck = 1000;
constexpr std::size_t kGrowthBetweenChecks = 2;

}  // namespace

CodingSink::CodingSink(const ReadRequest& request, Progress& progress, ExactColumns* exact)
    : request_(request),
      progress_(progress),
      exact_(exact),
      rows_at_next_check_(kRowsAtFirstCheck) {}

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
    writer_.emplace(columns, request_.columns.size());
    if (exact_ != nullptr) {
        exact_writer_ = ExactWriter(columns, request_.columns.size());
        keep_dictionary.insert(keep_dictionary.end(), exact_writer_.columns().size(), true);
    }
    coder_.emplace(keep_dictionary, expected_rows);
    take_batches();
}

void CodingSink::take_batches() {
    batches_ = coder_->batches().first(request_.columns.size());
    exact_batches_ = coder_->batches().subspan(request_.columns.size());
}

bool CodingSink::accept(TupleTableSlot* row) {
    slot_getallattrs(row);
    batch_bytes_ += writer_->write(row->tts_values, row->tts_isnull, batches_, batch_rows_);
    for (std::size_t index = 0; index < exact_batches_.size(); ++index) {
        const std::size_t column = exact_writer_.columns()[index];
        batch_bytes_ += exact_writer_.write(index, row->tts_values[column], row->tts_isnull[column],
                                            exact_batches_[index], batch_rows_);
    }
    return count_written(1);
}

bool CodingSink::accept_block(const RowBlock& block) {
    for (std::size_t begin = 0; begin < block.rows;) {
        const std::size_t rows = block.may_be_large
                                     ? 1
                                     : std::min({block.rows - begin, kBatchRows - batch_rows_,
                                                 request_.max_rows - rows_});
        batch_bytes_ += writer_->write(block, begin, rows, batches_, batch_rows_);
        for (std::size_t index = 0; index < exact_batches_.size(); ++index) {
            const RowBlock::Column& column = block.columns[exact_writer_.columns()[index]];
            for (std::size_t at = 0; at < rows; ++at) {
                batch_bytes_ +=
                    exact_writer_.write(index, column.values[begin + at], column.nulls[begin + at],
                                        exact_batches_[index], batch_rows_ + at);
            }
        }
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
    CodedTable table = std::move(*coder_).finish();
    const std::size_t requested = request_.columns.size();
    for (std::size_t index = 0; index < exact_writer_.columns().size(); ++index) {
        exact_->add(table.columns[exact_writer_.columns()[index]],
                    table.columns[requested + index]);
    }
    table.columns.resize(requested);
    return table;
}

void CodingSink::code_batch() {
    assert(batch_rows_ <= kBatchRows);
    coder_->submit(batch_rows_, batch_bytes_);
    take_batches();
    progress_.rows += batch_rows_;
    batch_rows_ = 0;
    batch_bytes_ = 0;
}

bool CodingSink::wants_more() {
    if (!request_.wants_more || coder_->rows() < rows_at_next_check_) {
        return true;
    }
    rows_at_next_check_ = kGrowthBetweenChecks * coder_->rows();
    return request_.wants_more(coder_->table());
}

}  // namespace infine::pg
