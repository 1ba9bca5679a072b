#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "core/runtime/memory.h"

namespace infine {

using Word = std::uint64_t;

inline constexpr std::size_t kBatchRows = 512;

// Holds a copy of one column's values on up to kBatchRows rows, each as NULL, a 64-bit word or
// bytes. Equal values must be given in the same form. A string of up to 7 bytes becomes a word
// below 2^57, so a column that mixes strings with other words must keep those words at 2^57 or
// above.
class ValueBatch {
  public:
    enum class Form : std::uint8_t { kNull, kWord, kBytes };

    // The caller sets each row once, with one of the four setters.
    void set_null(std::size_t row) {
        forms_[row] = Form::kNull;
        has_nulls_ = true;
    }
    void set_word(std::size_t row, Word word) {
        forms_[row] = Form::kWord;
        words_[row] = word;
    }
    [[gnu::always_inline]] void set_bytes(std::size_t row, std::string_view bytes) {
        if (bytes.size() < sizeof(Word)) {
            set_word(row, pack(bytes));
        } else {
            std::memcpy(set_unfilled_bytes(row, bytes.size()), bytes.data(), bytes.size());
        }
    }
    // Returns room for a string of at least 8 bytes, which the caller writes before it sets another
    // row.
    char* set_unfilled_bytes(std::size_t row, std::size_t size) {
        assert(row < kBatchRows && size >= sizeof(Word));
        if (size > bytes_.size() - bytes_used_) {
            make_room(size);
        }
        forms_[row] = Form::kBytes;
        words_[row] = bytes_used_;
        sizes_[row] = static_cast<std::uint32_t>(size);
        bytes_used_ += size;
        return bytes_.data() + words_[row];
    }

    Form form(std::size_t row) const { return forms_[row]; }
    Word word(std::size_t row) const { return words_[row]; }
    std::string_view bytes(std::size_t row) const {
        return {bytes_.data() + words_[row], sizes_[row]};
    }
    bool has_bytes() const { return bytes_used_ != 0; }
    bool has_nulls() const { return has_nulls_; }

    void clear();

  private:
    // Packs the bytes in little-endian order, below a 1 bit that marks their length.
    static Word pack(std::string_view bytes) {
        const std::size_t size = bytes.size();
        const auto at = [&](std::size_t index) { return Word{std::uint8_t(bytes[index])}; };
        const auto four_at = [&](std::size_t index) {
            return at(index) | at(index + 1) << 8 | at(index + 2) << 16 | at(index + 3) << 24;
        };
        // Loads that overlap cover every length without a loop.
        Word word = Word{1} << 8 * size;
        if (size >= 4) {
            word |= four_at(0) | four_at(size - 4) << 8 * (size - 4);
        } else if (size > 0) {
            word |= at(0) | at(size / 2) << 8 * (size / 2) | at(size - 1) << 8 * (size - 1);
        }
        return word;
    }

    void make_room(std::size_t size);

    std::array<Form, kBatchRows> forms_{};
    // For a row of Form::kBytes, the word is its offset in bytes_.
    std::array<Word, kBatchRows> words_{};
    std::array<std::uint32_t, kBatchRows> sizes_{};
    Vec<char> bytes_;
    std::size_t bytes_used_ = 0;
    bool has_nulls_ = false;
};

}  // namespace infine
