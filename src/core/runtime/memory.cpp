// Counted allocation adds a block's size to an atomic count, and fails if the count exceeds the
// budget. Small blocks come from malloc. Large blocks are mapped one by one, so the process never
// grows through a fragmented heap. A few freed mappings are kept as spares, because the kernel
// takes as long to clear a page as we take to fill it. The spares are released when they would
// exceed the budget, and when the budget ends.
#include "core/runtime/memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <new>

#include "core/runtime/errors.h"

namespace infine {
namespace {

// Mapped sizes are rounded up to this multiple of every page size.
constexpr std::size_t kGranule = std::size_t{1} << 16;
constexpr std::size_t kMaxSpareBytes = std::size_t{128} << 20;

struct Block {
    char* start = nullptr;
    std::size_t bytes = 0;
};

std::mutex spares_mutex;
std::array<Block, 8> spares;
std::atomic<std::size_t> total_spare{0};

std::size_t mapped_size(std::size_t bytes) {
    return (bytes + kGranule - 1) / kGranule * kGranule;
}

// Empties a slot of `spares` and returns its block, of which only the first `kept` bytes stay
// mapped.
char* take_spare(Block& spare, std::size_t kept) {
    char* start = spare.start;
    if (spare.bytes > kept) {
        munmap(start + kept, spare.bytes - kept);
    }
    total_spare -= spare.bytes;
    spare = {};
    return start;
}

// Returns a spare block of a fitting size. Failing that, it unmaps smaller spares to offset the new
// mapping, and returns null.
void* reuse_spare(std::size_t bytes) {
    const std::lock_guard lock(spares_mutex);
    std::ranges::sort(spares, {}, &Block::bytes);
    auto* const fit = std::ranges::lower_bound(spares, bytes, {}, &Block::bytes);
    if (fit != spares.end() && fit->bytes <= 2 * bytes) {
        return take_spare(*fit, bytes);
    }
    std::size_t released = 0;
    for (auto* spare = spares.begin(); spare != fit && released < bytes; ++spare) {
        released += spare->bytes;
        take_spare(*spare, 0);
    }
    return nullptr;
}

void release_spare_blocks() noexcept {
    const std::lock_guard lock(spares_mutex);
    for (Block& spare : spares) {
        take_spare(spare, 0);
    }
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

// Returns null if the system has no memory.
void* map_block(std::size_t bytes) {
    void* block = reuse_spare(mapped_size(bytes));
    if (block == nullptr) {
        block = map_fresh(mapped_size(bytes));
    }
    if (block == nullptr) {
        release_spare_blocks();
        block = map_fresh(mapped_size(bytes));
    }
    return block;
}

void unmap_block(void* block, std::size_t bytes, bool keep_as_spare) noexcept {
    const Block freed{static_cast<char*>(block), mapped_size(bytes)};
    const std::lock_guard lock(spares_mutex);
    Block& smallest = *std::ranges::min_element(spares, {}, &Block::bytes);
    if (keep_as_spare && smallest.bytes < freed.bytes &&
        total_spare + freed.bytes <= kMaxSpareBytes) {
        take_spare(smallest, 0);
        smallest = freed;
        total_spare += freed.bytes;
    } else {
        munmap(freed.start, freed.bytes);
    }
}

std::size_t spare_bytes() {
    return total_spare.load(std::memory_order_relaxed);
}

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr std::size_t kMappedFrom = SIZE_MAX;  // Sanitizers watch malloc only.
#else
constexpr std::size_t kMappedFrom = std::size_t{1} << 20;
#endif
constexpr std::size_t kMallocOverhead = 16;

std::atomic<std::size_t> budget{SIZE_MAX};
std::atomic<std::size_t> in_use{0};
std::atomic<std::size_t> peak{0};

}  // namespace

void charge_memory(std::size_t bytes) {
    if (bytes > budget.load()) {
        throw LimitExceeded(Limit::kMemory);
    }
    const std::size_t total = in_use.fetch_add(bytes, std::memory_order_relaxed) + bytes;
    if (total > budget.load()) {
        refund_memory(bytes);
        throw LimitExceeded(Limit::kMemory);
    }
    if (spare_bytes() > budget.load() - total) {
        release_spare_blocks();
    }
    std::size_t seen = peak.load(std::memory_order_relaxed);
    while (total > seen && !peak.compare_exchange_weak(seen, total, std::memory_order_relaxed)) {
    }
}

void refund_memory(std::size_t bytes) noexcept {
    assert(bytes <= in_use.load());
    in_use.fetch_sub(bytes, std::memory_order_relaxed);
}

void* allocate_counted(std::size_t bytes) {
    charge_memory(bytes + kMallocOverhead);
    void* block = bytes >= kMappedFrom ? map_block(bytes) : std::malloc(bytes);
    if (block == nullptr) {
        refund_memory(bytes + kMallocOverhead);
        throw std::bad_alloc();
    }
    return block;
}

void free_counted(void* block, std::size_t bytes) noexcept {
    if (bytes >= kMappedFrom) {
        unmap_block(block, bytes, budget.load() != SIZE_MAX);
    } else {
        std::free(block);
    }
    refund_memory(bytes + kMallocOverhead);
}

std::size_t memory_in_use() {
    return in_use.load();
}

std::size_t memory_available() {
    const std::size_t used = in_use.load();
    const std::size_t limit = budget.load();
    return used < limit ? limit - used : 0;
}

std::size_t take_memory_peak() {
    return peak.exchange(in_use.load());
}

MemoryBudget::MemoryBudget(std::size_t bytes) : outer_budget_(budget.exchange(bytes)) {}

MemoryBudget::~MemoryBudget() {
    budget.store(outer_budget_);
    release_spare_blocks();
}

}  // namespace infine
