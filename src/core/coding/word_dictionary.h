#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "core/coding/coded_table.h"
#include "core/coding/probing_table.h"
#include "core/coding/value_batch.h"

namespace infine {

// The codes of 64-bit values. Those in a window of consecutive words are found in an array, so
// that keys and dates need no hashing. The others are in a hash table.
class WordDictionary {
  public:
    // A new word takes `next`, which then goes up.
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

    // kNullCode if the word has no code.
    Code find(Word word) const {
        return in_window(word) ? window_[word - window_start_] : slot_of(word).code;
    }

    void expect(std::size_t words) { expected_size_ = words; }

    bool fits_in_cache() const { return table_.fits_in_cache() && window_.size() <= kCachedWindow; }

    void prefetch(Word word) const {
        if (in_window(word)) {
            prefetch_line(&window_[word - window_start_]);
        } else {
            table_.prefetch(scramble(word));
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

        std::uint64_t hash() const { return scramble(word); }
        bool is_empty() const { return code == kNullCode; }
    };

    static constexpr std::size_t kCachedWindow = std::size_t{1} << 16;

    bool in_window(Word word) const { return word - window_start_ < window_.size(); }

    const Slot& slot_of(Word word) const {
        return table_.find(scramble(word), [&](const Slot& slot) { return slot.word == word; });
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
    // Signed, so that integers around zero are neighbours. Offsets wrap around to match.
    std::int64_t lowest_ = INT64_MAX;
    std::int64_t highest_ = INT64_MIN;
};

}  // namespace infine
