#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/runtime/interrupts.h"
#include "core/runtime/memory.h"

namespace infine {

// GCC takes a function that only prefetches to have no effect, and drops the calls of it.
inline void prefetch_line(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");
}

// Spreads a key's bits over the top of a word, which is the part that ProbingTable uses.
inline std::uint64_t mix_bits(std::uint64_t key) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    key *= kGoldenRatio;
    return (key ^ key >> 32) * kGoldenRatio;
}

// This hash table uses linear probing. Unlike a library's table, it can prefetch a slot, and can be
// cancelled while it grows. A Slot has hash() and is_empty(), and is empty when value-initialised.
template <typename Slot>
class ProbingTable {
  public:
    std::size_t size() const { return size_; }

    bool is_full() const { return size_ >= capacity_of(slots_.size()); }
    bool fits_in_cache() const { return slots_.size() <= kCachedSlots; }

    void prefetch(std::uint64_t hash) const { prefetch_line(&slots_[hash >> shift_]); }

    // Returns the slot that matches, or else the empty slot where the key belongs.
    template <typename Matches>
    const Slot& find(std::uint64_t hash, Matches matches) const {
        std::size_t index = hash >> shift_;
        while (!slots_[index].is_empty() && !matches(slots_[index])) {
            index = (index + 1) & (slots_.size() - 1);
        }
        return slots_[index];
    }

    // `vacancy` is the empty slot that find() returned. If the table is then full, the caller must
    // grow() it.
    void fill(const Slot& vacancy, const Slot& slot) {
        assert(vacancy.is_empty() && !slot.is_empty());
        slots_[&vacancy - slots_.data()] = slot;
        ++size_;
    }

    // The top bits of a hash choose the slot, so rehashing reads and writes memory in order. A
    // small table may more than double, towards `expected_size`.
    void grow(std::size_t expected_size = 0) {
        const std::size_t furthest =
            std::min(kMaxGrowthFactor * slots_.size(), kMaxSlotsFromEstimate);
        std::size_t count = 2 * slots_.size();
        while (count < furthest && capacity_of(count) <= expected_size) {
            count *= 2;
        }
        ProbingTable larger;
        larger.slots_ = empty_slots(count);
        larger.shift_ = 64 - std::countr_zero(count);
        for_each([&](const Slot& slot) {
            larger.fill(larger.find(slot.hash(), [](const Slot&) { return false; }), slot);
        });
        *this = std::move(larger);
    }

    template <typename Visit>
    void for_each(Visit visit) const {
        InterruptThrottle throttle;
        for (std::size_t begin = 0; begin < slots_.size(); begin += kFirstSlots) {
            // The used slots are first gathered in a bit mask, because a branch on each slot would
            // be mispredicted half of the time.
            std::uint32_t used = 0;
            for (std::size_t offset = 0; offset < kFirstSlots; ++offset) {
                used |= std::uint32_t{!slots_[begin + offset].is_empty()} << offset;
            }
            for (; used != 0; used &= used - 1) {
                visit(slots_[begin + std::countr_zero(used)]);
            }
            throttle.advance(kFirstSlots);
        }
    }

  private:
    static constexpr std::size_t kFirstSlots = 32;
    static constexpr std::size_t kCachedSlots = 4096;
    static constexpr std::size_t kMaxGrowthFactor = 8;
    static constexpr std::size_t kMaxSlotsFromEstimate = std::size_t{1} << 16;

    // A small table is kept sparse: its cost is in mispredicted probes, not in memory.
    static std::size_t capacity_of(std::size_t slots) {
        return slots / 4 * (slots <= kCachedSlots ? 1 : 3);
    }

    // filled() would copy a packed slot piece by piece, which is many times slower.
    static Vec<Slot> empty_slots(std::size_t count) {
        Vec<Slot> slots;
        slots.reserve(count);
        while (slots.size() < count) {
            check_for_interrupts();
            slots.resize(std::min(count, slots.size() + kInterruptCheckInterval));
        }
        return slots;
    }

    Vec<Slot> slots_ = Vec<Slot>(kFirstSlots);
    std::size_t size_ = 0;
    int shift_ = 64 - std::countr_zero(kFirstSlots);
};

}  // namespace infine
