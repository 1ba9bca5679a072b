// Large blocks are mapped one by one, so the process never grows through a fragmented heap. A few
// freed ones are kept for reuse, because the kernel takes as long to clear a page as we do to fill
// it.
#pragma once

#include <cstddef>

namespace infine {

// Null if the system has no memory. Spare blocks make way for a new one.
void* map_block(std::size_t bytes);
void unmap_block(void* block, std::size_t bytes, bool keep_as_spare) noexcept;

std::size_t spare_bytes();
void release_spare_blocks() noexcept;

}  // namespace infine
