#pragma once

#include <cstdint>
#include <string_view>

#include "core/coding/arena.h"
#include "core/coding/coded_table.h"
#include "core/coding/probing_table.h"

namespace infine {

// The codes of strings that are too long for a word. A hash only finds candidates, which are then
// compared in full.
class BytesDictionary {
  public:
    using Hash = std::uint32_t;

    static Hash hash_of(std::string_view bytes);

    // A new string takes `next`, which then goes up.
    Code encode(std::string_view bytes, Hash hash, Code& next) {
        const Slot& slot = slot_of(bytes, hash);
        return slot.is_empty() ? add(slot, bytes, hash, next++) : slot.entry->code;
    }

    // kNullCode if the string has no code.
    Code find(std::string_view bytes, Hash hash) const {
        const Slot& slot = slot_of(bytes, hash);
        return slot.is_empty() ? kNullCode : slot.entry->code;
    }

    void expect(std::size_t strings) { expected_size_ = strings; }

    bool fits_in_cache() const { return table_.fits_in_cache(); }

    // A look-up misses the cache twice: on the slot, and then on the entry that it points to.
    void prefetch_slot(Hash hash) const { table_.prefetch(widen(hash)); }
    void prefetch_entry(Hash hash) const {
        const Slot& candidate =
            table_.find(widen(hash), [&](const Slot& slot) { return slot.short_hash == hash; });
        if (!candidate.is_empty()) {
            prefetch_line(candidate.entry);
        }
    }

    // Calls visit(bytes, hash, code) for each string.
    template <typename Visit>
    void for_each(Visit visit) const {
        InterruptThrottle throttle;
        table_.for_each([&](const Slot& slot) {
            throttle.advance(slot.entry->size);
            visit(slot.entry->bytes(), slot.short_hash, slot.entry->code);
        });
    }

  private:
    // The bytes follow it in the arena.
    struct Entry {
        Code code;
        std::uint32_t size;

        std::string_view bytes() const { return {reinterpret_cast<const char*>(this + 1), size}; }
    };

    struct [[gnu::packed]] Slot {
        const Entry* entry;
        Hash short_hash;

        std::uint64_t hash() const { return widen(short_hash); }
        bool is_empty() const { return entry == nullptr; }
    };

    static std::uint64_t widen(Hash hash) { return std::uint64_t{hash} << 32; }

    const Slot& slot_of(std::string_view bytes, Hash hash) const {
        return table_.find(widen(hash), [&](const Slot& slot) {
            return slot.short_hash == hash && slot.entry->bytes() == bytes;
        });
    }

    Code add(const Slot& vacancy, std::string_view bytes, Hash hash, Code code);

    ProbingTable<Slot> table_;
    Arena entries_;
    std::size_t expected_size_ = 0;
};

}  // namespace infine
