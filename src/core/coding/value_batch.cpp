#include "core/coding/value_batch.h"

#include <algorithm>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

constexpr std::size_t kFirstBytes = 8 * kBatchRows;
// clear() frees a buffer that a huge value has grown beyond this size.
constexpr std::size_t kMaxIdleBytes = std::size_t{1} << 20;

}  // namespace

void ValueBatch::make_room(std::size_t size) {
    auto larger = filled<Vec<char>>(std::max(kFirstBytes, 2 * bytes_used_ + size));
    std::copy_n(bytes_.data(), bytes_used_, larger.data());
    bytes_.swap(larger);
}

void ValueBatch::clear() {
    bytes_used_ = 0;
    has_nulls_ = false;
    if (bytes_.size() > kMaxIdleBytes) {
        bytes_ = Vec<char>();
    }
}

}  // namespace infine
