#include "core/runtime/memory.h"

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

#include "core/runtime/errors.h"
#include "core/runtime/mapped_blocks.h"

namespace infine {
namespace {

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
