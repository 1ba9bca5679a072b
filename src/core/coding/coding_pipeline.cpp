#include "core/coding/coding_pipeline.h"

#include <algorithm>
#include <utility>

#include "core/runtime/threads.h"

namespace infine {
namespace {

// About a millisecond of coding, which is several times what it costs to start a thread.
constexpr std::size_t kValuesBeforeWorker = std::size_t{1} << 17;
constexpr std::size_t kBytesPerValue = 16;

// The ring should stay in the cache, and yet be long enough that the worker is seldom woken.
constexpr std::size_t kRingBytes = std::size_t{2} << 20;
constexpr std::size_t kFewestSets = 4;
constexpr std::size_t kMostSets = 32;
// Waiting batches must not be what exceeds the budget.
constexpr std::size_t kMemoryForWorker = std::size_t{128} << 20;
constexpr std::size_t kMaxBytesToQueue = std::size_t{1} << 20;

}  // namespace

CodingPipeline::CodingPipeline(const std::vector<bool>& keep_dictionary, double expected_rows)
    : coder_(keep_dictionary, expected_rows), batches_(keep_dictionary.size()) {}

void CodingPipeline::submit(std::size_t rows, std::size_t bytes) {
    if (ring_ && (bytes > kMaxBytesToQueue || memory_available() < kMemoryForWorker / 2)) {
        ring_->drain();
        coder_.append(batches_, rows);
    } else if (ring_) {
        coder_.count_rows(rows);
        ring_->push(batches_, rows);
    } else {
        coder_.append(batches_, rows);
        bytes_ += bytes;
        start_worker_if_worthwhile();
    }
}

const CodedTable& CodingPipeline::table() {
    if (ring_) {
        ring_->drain();
    }
    return coder_.table();
}

CodedTable CodingPipeline::finish() && {
    table();
    ring_.reset();
    return std::move(coder_).finish();
}

void CodingPipeline::start_worker_if_worthwhile() {
    const std::size_t columns = batches_.size();
    if (columns > 0 && rows() * columns + bytes_ / kBytesPerValue >= kValuesBeforeWorker &&
        max_threads() > 1 && memory_available() >= kMemoryForWorker) {
        const std::size_t sets = kRingBytes / (columns * sizeof(ValueBatch));
        ring_.emplace(coder_, std::clamp(sets, kFewestSets, kMostSets));
    }
}

}  // namespace infine
