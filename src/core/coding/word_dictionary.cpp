#include "core/coding/word_dictionary.h"

#include <utility>

namespace infine {
namespace {

// Up to this many places for each word, a window is not much larger than a hash table.
constexpr std::size_t kMaxPlacesPerWord = 8;
constexpr std::size_t kAlwaysDenseSpan = 4096;
// What a wrong guess at the number of words may cost.
constexpr std::size_t kMaxForeseenSpan = std::size_t{1} << 18;

}  // namespace

Code WordDictionary::add_to_table(const Slot& vacancy, Word word, Code code) {
    table_.fill(vacancy, {word, code});
    note_new(word);
    if (table_.is_full()) {
        const Word span = static_cast<Word>(highest_) - static_cast<Word>(lowest_);
        const std::size_t foreseen = std::min(expected_size_, kMaxForeseenSpan);
        if (span < std::max({kAlwaysDenseSpan, foreseen, kMaxPlacesPerWord * size_})) {
            move_all_to_window();
        } else {
            table_.grow(expected_size_);
        }
    }
    return code;
}

void WordDictionary::move_all_to_window() {
    const auto lowest = static_cast<Word>(lowest_);
    const auto highest = static_cast<Word>(highest_);
    // Room on each side that has overflowed makes the cost of ordered keys linear.
    const Word room = (highest - lowest) / (window_.empty() ? 8 : 2);
    const Word start = in_window(lowest) ? window_start_ : lowest - room;
    const Word end = in_window(highest) ? window_start_ + window_.size() : highest + 1 + room;

    auto window = filled<Vec<Code>>(end - start);
    const Word shift = window_start_ - start;
    for_each_index(window_.size(), [&](std::size_t at) { window[shift + at] = window_[at]; });
    table_.for_each([&](const Slot& slot) { window[slot.word - start] = slot.code; });
    table_ = {};
    window_start_ = start;
    window_ = std::move(window);
}

}  // namespace infine
