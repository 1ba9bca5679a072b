#include "core/coding/value_batch.h"

#include <algorithm>
#include <cstring>

#include "core/runtime/checkpoint.h"

namespace infine {
namespace {

// A buffer that one huge value has blown up is given back.
constexpr std::size_t kMaxIdleBytes = std::size_t{1} << 20;

}  // namespace

void ValueBatch::set_long_bytes(std::size_t row, std::string_view bytes) {
    forms_[row] = Form::kBytes;
    words_[row] = bytes_used_;
    sizes_[row] = static_cast<std::uint32_t>(bytes.size());
    if (bytes.size() > bytes_.size() - bytes_used_) {
        auto larger = filled<Vec<char>>(2 * bytes_used_ + bytes.size());
        std::copy_n(bytes_.data(), bytes_used_, larger.data());
        bytes_.swap(larger);
    }
    std::memcpy(bytes_.data() + bytes_used_, bytes.data(), bytes.size());
    bytes_used_ += bytes.size();
}

void ValueBatch::clear() {
    bytes_used_ = 0;
    if (bytes_.size() > kMaxIdleBytes) {
        bytes_ = Vec<char>();
    }
}

}  // namespace infine
