// Dictionary encoding gives each distinct value of a column a dense integer code, so that the rest
// of the core compares codes and never values.
//
// The input is one ValueBatch at a time. NULL has code 0, and other values are numbered from 1 as
// they first appear. A 64-bit word is looked up in an array if it lies in a dense range, and
// otherwise in a hash table. When that table fills and all words seen are close together, they move
// to the array. A longer string is copied to an arena and found by its hash, and is then compared
// in full, so two rows get the same code exactly when their values are equal.
//
// A value costs expected constant time. Once a dictionary outgrows the CPU cache, its lookups are
// prefetched. For a join, match_codes() translates one dictionary's codes into another's, with one
// lookup for each distinct value.
#include "core/coding/dictionary.h"

#include <xxhash.h>

#include <array>
#include <cassert>
#include <cstring>
#include <new>
#include <utility>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

// With up to this many array elements for each word, a window is not much larger than a hash table.
constexpr std::size_t kMaxPlacesPerWord = 8;
constexpr std::size_t kAlwaysDenseSpan = 4096;
// An estimate justifies a window of at most this size, which bounds the waste if the estimate is
// wrong.
constexpr std::size_t kMaxEstimatedSpan = std::size_t{1} << 18;

}  // namespace

Code WordDictionary::add_to_table(const Slot& vacancy, Word word, Code code) {
    table_.fill(vacancy, {word, code});
    note_new(word);
    if (table_.is_full()) {
        const Word span = static_cast<Word>(highest_) - static_cast<Word>(lowest_);
        const std::size_t estimated = std::min(expected_size_, kMaxEstimatedSpan);
        if (span < std::max({kAlwaysDenseSpan, estimated, kMaxPlacesPerWord * size_})) {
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
    // Spare room on each side that has overflowed keeps the total copying linear when keys arrive
    // in order.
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

BytesDictionary::Hash BytesDictionary::hash_of(std::string_view bytes) {
    return static_cast<Hash>(XXH3_64bits(bytes.data(), bytes.size()));
}

Code BytesDictionary::add(const Slot& vacancy, std::string_view bytes, Hash hash, Code code) {
    void* place = entries_.allocate(sizeof(Entry) + bytes.size(), alignof(Entry));
    const Entry* entry = new (place) Entry{code, static_cast<std::uint32_t>(bytes.size())};
    std::memcpy(static_cast<char*>(place) + sizeof(Entry), bytes.data(), bytes.size());
    table_.fill(vacancy, {entry, hash});
    if (table_.is_full()) {
        table_.grow(expected_size_);
    }
    return code;
}

namespace {

using Form = ValueBatch::Form;

// Prefetching runs this many rows ahead, which is about as many cache misses as a core keeps in
// flight.
constexpr std::size_t kLookAhead = 16;

}  // namespace

void Dictionary::encode(const ValueBatch& batch, std::span<Code> codes) {
    assert(codes.size() <= kBatchRows);
    if (!batch.has_bytes()) {
        if (words_.fits_in_cache()) {
            encode_words<false>(batch, codes);
        } else {
            encode_words<true>(batch, codes);
        }
    } else if (words_.fits_in_cache() && strings_.fits_in_cache()) {
        encode_mixed<false>(batch, codes);
    } else {
        encode_mixed<true>(batch, codes);
    }
}

template <bool kPrefetch>
void Dictionary::encode_words(const ValueBatch& batch, std::span<Code> codes) {
    Code next = code_limit_;
    for (std::size_t row = 0; row < codes.size(); ++row) {
        if (kPrefetch && row + kLookAhead < codes.size()) {
            words_.prefetch(batch.word(row + kLookAhead));
        }
        codes[row] =
            batch.form(row) == Form::kNull ? kNullCode : words_.encode(batch.word(row), next);
    }
    code_limit_ = next;
}

template <bool kPrefetch>
void Dictionary::encode_mixed(const ValueBatch& batch, std::span<Code> codes) {
    const std::size_t rows = codes.size();
    std::array<BytesDictionary::Hash, kBatchRows> hashes;
    for (std::size_t row = 0; row < rows; ++row) {
        if (batch.form(row) == Form::kBytes) {
            hashes[row] = BytesDictionary::hash_of(batch.bytes(row));
            if (kPrefetch) {
                strings_.prefetch_slot(hashes[row]);
            }
        } else if (kPrefetch) {
            words_.prefetch(batch.word(row));
        }
    }

    Code next = code_limit_;
    for (std::size_t row = 0; row < rows; ++row) {
        if (kPrefetch && row + kLookAhead < rows && batch.form(row + kLookAhead) == Form::kBytes) {
            strings_.prefetch_entry(hashes[row + kLookAhead]);
        }
        switch (batch.form(row)) {
            case Form::kNull:
                codes[row] = kNullCode;
                break;
            case Form::kWord:
                codes[row] = words_.encode(batch.word(row), next);
                break;
            case Form::kBytes:
                codes[row] = strings_.encode(batch.bytes(row), hashes[row], next);
                break;
        }
    }
    code_limit_ = next;
}

std::string StoredValue::text() const {
    std::string text(bytes);
    for (Word rest = bytes.empty() ? word : 0; rest > 1; rest >>= 8) {
        text += char(rest);
    }
    return text;
}

Vec<StoredValue> Dictionary::values() const {
    auto values = filled<Vec<StoredValue>>(code_limit_);
    words_.for_each([&](Word word, Code code) { values[code].word = word; });
    strings_.for_each([&](std::string_view bytes, BytesDictionary::Hash /*hash*/, Code code) {
        values[code].bytes = bytes;
    });
    return values;
}

Vec<Code> match_codes(const Dictionary& from, const Dictionary& to) {
    auto matches = filled<Vec<Code>>(from.code_limit_, kNoCode);
    matches[kNullCode] = kNullCode;
    const auto record = [&](Code code, Code match) {
        if (match != kNullCode) {
            matches[code] = match;
        }
    };
    from.words_.for_each([&](Word word, Code code) { record(code, to.words_.find(word)); });
    from.strings_.for_each([&](std::string_view bytes, BytesDictionary::Hash hash, Code code) {
        record(code, to.strings_.find(bytes, hash));
    });
    return matches;
}

}  // namespace infine
