#pragma once

#include <cstddef>
#include <memory>
#include <memory_resource>

#include "core/runtime/memory.h"

namespace infine {

// Allocates counted memory that never moves and is freed all at once.
class Arena final : public std::pmr::memory_resource {
  public:
    Arena() = default;
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;

  private:
    struct FreeBlock {
        std::size_t bytes;
        void operator()(void* block) const noexcept { free_counted(block, bytes); }
    };

    void* do_allocate(std::size_t bytes, std::size_t alignment) override;
    void do_deallocate(void* /*block*/, std::size_t /*bytes*/, std::size_t /*align*/) override {}
    bool do_is_equal(const memory_resource& other) const noexcept override {
        return this == &other;
    }

    void* add_block(std::size_t bytes);

    Vec<std::unique_ptr<void, FreeBlock>> blocks_;
    std::size_t total_bytes_ = 0;
    void* free_ = nullptr;
    std::size_t free_bytes_ = 0;
};

}  // namespace infine
