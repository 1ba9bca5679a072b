#include "core/runtime/mapped_blocks.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>

namespace infine {
namespace {

// A multiple of every page size.
constexpr std::size_t kGranule = std::size_t{1} << 16;
constexpr std::size_t kMaxSpareBytes = std::size_t{128} << 20;

struct Block {
    char* start = nullptr;
    std::size_t bytes = 0;
};

std::mutex mutex;
std::array<Block, 8> spares;
std::atomic<std::size_t> total_spare{0};

std::size_t rounded(std::size_t bytes) {
    return (bytes + kGranule - 1) / kGranule * kGranule;
}

// Unmaps all but the first `kept` bytes, and empties the slot.
char* take(Block& spare, std::size_t kept) {
    char* start = spare.start;
    if (spare.bytes > kept) {
        munmap(start + kept, spare.bytes - kept);
    }
    total_spare -= spare.bytes;
    spare = {};
    return start;
}

void* reuse_or_make_way(std::size_t bytes) {
    const std::lock_guard lock(mutex);
    std::ranges::sort(spares, {}, &Block::bytes);
    auto* const fit = std::ranges::lower_bound(spares, bytes, {}, &Block::bytes);
    if (fit != spares.end() && fit->bytes <= 2 * bytes) {
        return take(*fit, bytes);
    }
    std::size_t released = 0;
    for (auto* spare = spares.begin(); spare != fit && released < bytes; ++spare) {
        released += spare->bytes;
        take(*spare, 0);
    }
    return nullptr;
}

void* map_fresh(std::size_t bytes) {
    void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) {
        return nullptr;
    }
#ifdef MADV_HUGEPAGE
    // Page faults and TLB misses would otherwise dominate random access to large arrays.
    madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return block;
}

}  // namespace

void* map_block(std::size_t bytes) {
    void* block = reuse_or_make_way(rounded(bytes));
    if (block == nullptr) {
        block = map_fresh(rounded(bytes));
    }
    if (block == nullptr) {
        release_spare_blocks();
        block = map_fresh(rounded(bytes));
    }
    return block;
}

void unmap_block(void* block, std::size_t bytes, bool keep_as_spare) noexcept {
    const Block freed{static_cast<char*>(block), rounded(bytes)};
    const std::lock_guard lock(mutex);
    Block& smallest = *std::ranges::min_element(spares, {}, &Block::bytes);
    if (keep_as_spare && smallest.bytes < freed.bytes &&
        total_spare + freed.bytes <= kMaxSpareBytes) {
        take(smallest, 0);
        smallest = freed;
        total_spare += freed.bytes;
    } else {
        munmap(freed.start, freed.bytes);
    }
}

std::size_t spare_bytes() {
    return total_spare.load(std::memory_order_relaxed);
}

void release_spare_blocks() noexcept {
    const std::lock_guard lock(mutex);
    for (Block& spare : spares) {
        take(spare, 0);
    }
}

}  // namespace infine
