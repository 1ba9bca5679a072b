#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/coding/arena.h"
#include "core/coding/coded_table.h"
#include "core/coding/probing_table.h"
#include "core/coding/value_batch.h"

namespace infine {

// Maps 64-bit words to their codes. Words in the "window", a range of consecutive words, are looked
// up in an array, so that keys and dates need no hashing. The other words are in a hash table.
class WordDictionary {
  public:
    // Returns the word's code. A new word gets the code `next`, which is then incremented.
    Code encode(Word word, Code& next) {
        if (in_window(word)) {
            Code& code = window_[word - window_start_];
            if (code == kNullCode) {
                code = next++;
                note_new(word);
            }
            return code;
        }
        const Slot& slot = slot_of(word);
        return slot.is_empty() ? add_to_table(slot, word, next++) : slot.code;
    }

    // Returns kNullCode if the word has no code.
    Code find(Word word) const {
        return in_window(word) ? window_[word - window_start_] : slot_of(word).code;
    }

    void expect(std::size_t words) { expected_size_ = words; }

    bool fits_in_cache() const { return table_.fits_in_cache() && window_.size() <= kCachedWindow; }

    void prefetch(Word word) const {
        if (in_window(word)) {
            prefetch_line(&window_[word - window_start_]);
        } else {
            table_.prefetch(mix_bits(word));
        }
    }

    // Calls visit(word, code) for each word.
    template <typename Visit>
    void for_each(Visit visit) const {
        for_each_index(window_.size(), [&](std::size_t offset) {
            if (window_[offset] != kNullCode) {
                visit(window_start_ + offset, window_[offset]);
            }
        });
        table_.for_each([&](const Slot& slot) { visit(slot.word, slot.code); });
    }

  private:
    struct [[gnu::packed]] Slot {
        Word word;
        Code code;

        std::uint64_t hash() const { return mix_bits(word); }
        bool is_empty() const { return code == kNullCode; }
    };

    static constexpr std::size_t kCachedWindow = std::size_t{1} << 16;

    bool in_window(Word word) const { return word - window_start_ < window_.size(); }

    const Slot& slot_of(Word word) const {
        return table_.find(mix_bits(word), [&](const Slot& slot) { return slot.word == word; });
    }

    void note_new(Word word) {
        ++size_;
        lowest_ = std::min(lowest_, static_cast<std::int64_t>(word));
        highest_ = std::max(highest_, static_cast<std::int64_t>(word));
    }

    Code add_to_table(const Slot& vacancy, Word word, Code code);
    void move_all_to_window();

    Word window_start_ = 0;
    Vec<Code> window_;
    ProbingTable<Slot> table_;
    std::size_t size_ = 0;
    std::size_t expected_size_ = 0;
    // The bounds are signed, so that integers around zero are neighbours. Window offsets wrap
    // around to match.
    std::int64_t lowest_ = INT64_MAX;
    std::int64_t highest_ = INT64_MIN;
};

// Maps strings that are too long for a word to their codes.
class BytesDictionary {
  public:
    using Hash = std::uint32_t;

    static Hash hash_of(std::string_view bytes);

    // Returns the string's code. A new string gets the code `next`, which is then incremented.
    Code encode(std::string_view bytes, Hash hash, Code& next) {
        const Slot& slot = slot_of(bytes, hash);
        return slot.is_empty() ? add(slot, bytes, hash, next++) : slot.entry->code;
    }

    // Returns kNullCode if the string has no code.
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
    // The string's bytes follow its Entry in the arena.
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

// A StoredValue is a value as a ValueBatch held it: `bytes` if that is not empty, and otherwise
// `word`.
struct StoredValue {
    Word word = 0;
    std::string_view bytes;

    // Returns the string that was given to set_bytes(), even if it was packed into a word.
    std::string text() const;
};

// Maps one column's values to codes. Words and longer strings share one sequence of codes.
class Dictionary {
  public:
    // Codes the first rows of the batch, one for each element of `codes`.
    void encode(const ValueBatch& batch, std::span<Code> codes);

    // Takes an estimate of the final number of values, which saves rehashing.
    void expect(std::size_t values) {
        words_.expect(values);
        strings_.expect(values);
    }

    Code code_limit() const { return code_limit_; }

    // Returns the values, indexed by code. Their bytes live as long as the dictionary.
    Vec<StoredValue> values() const;

    friend Vec<Code> match_codes(const Dictionary& from, const Dictionary& to);

  private:
    template <bool kPrefetch>
    void encode_words(const ValueBatch& batch, std::span<Code> codes);
    template <bool kPrefetch>
    void encode_mixed(const ValueBatch& batch, std::span<Code> codes);

    WordDictionary words_;
    BytesDictionary strings_;
    Code code_limit_ = 1;
};

}  // namespace infine
