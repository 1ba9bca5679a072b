#include "core/coding/word_dictionary.h"

#include <utility>

namespace infine {
namespace {

// Up to this many places for each word, a window is not much larger than a hash table.
constexpr std::size_t kMaxPlacesPerWord = 8;
constexpr std::size_t kAlwaysDenseSpan = 4096;

}  // namespace

Code WordDictionary::add_to_table(const Slot& vacancy, Word word, Code code) {
    table_.fill(vacancy, {word, code});
    note_new(word);
    if (table_.is_full()) {
        const Word span = static_cast<Word>(highest_) - static_cast<Word>(lowest_);
        if (span < std::max(kAlwaysDenseSpan, kMaxPlacesPerWord * size_)) {
            move_all_to_window();
        } else {
            table_.grow();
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
    for_each([&](Word word, Code code) { window[word - start] = code; });
    table_ = {};
    window_start_ = start;
    window_ = std::move(window);
}

}  // namespace infine
