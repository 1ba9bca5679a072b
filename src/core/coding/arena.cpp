#include "core/coding/arena.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace infine {
namespace {

constexpr std::size_t kSmallestBlock = 1024;
constexpr std::size_t kLargestBlock = std::size_t{8} << 20;

}  // namespace

void* Arena::do_allocate(std::size_t bytes, std::size_t alignment) {
    assert(alignment <= alignof(std::max_align_t));
    if (free_ == nullptr || std::align(alignment, bytes, free_, free_bytes_) == nullptr) {
        const std::size_t block_bytes = std::clamp(total_bytes_ / 2, kSmallestBlock, kLargestBlock);
        // A large value gets a block of its own, so that the rest of the current block is not
        // wasted.
        if (bytes > block_bytes / 4) {
            return add_block(bytes);
        }
        free_ = add_block(block_bytes);
        free_bytes_ = block_bytes;
    }
    free_bytes_ -= bytes;
    return std::exchange(free_, static_cast<char*>(free_) + bytes);
}

void* Arena::add_block(std::size_t bytes) {
    std::unique_ptr<void, FreeBlock> block(allocate_counted(bytes), FreeBlock{bytes});
    blocks_.push_back(std::move(block));
    total_bytes_ += bytes;
    return blocks_.back().get();
}

}  // namespace infine
