#include "core/coding/coded_table.h"

#include <algorithm>
#include <cassert>

#include "core/runtime/interrupts.h"

namespace infine {

void Codes::reserve(std::size_t capacity, Code limit) {
    assert(capacity >= size_);
    if (capacity == capacity_ && limit - 1 <= mask_ && !bytes_.empty()) {
        return;
    }
    Codes moved;
    moved.shift_ = limit - 1 <= UINT8_MAX ? 0 : (limit - 1 <= UINT16_MAX ? 1 : 2);
    moved.mask_ = UINT32_MAX >> (32 - (8 << moved.shift_));
    moved.bytes_ = unfilled<std::uint8_t>((capacity << moved.shift_) + sizeof(Code));
    moved.capacity_ = capacity;
    moved.write([&](auto* to) {
        for_each_index(size_, [to, from = reader()](std::size_t row) { to[row] = from[row]; });
    });
    moved.size_ = size_;
    *this = std::move(moved);
}

void Codes::append(std::span<const Code> codes) {
    assert(size_ + codes.size() <= capacity_);
    write([&](auto* to) { std::ranges::copy(codes, to); });
    size_ += codes.size();
}

}  // namespace infine
