// These functions read text in the database's encoding as Unicode. SQL_ASCII is taken for UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace infine::pg {

// A byte that belongs to no Unicode character becomes this constant plus the byte. The resulting
// code points are surrogates, so they cannot be mistaken for characters.
inline constexpr char32_t kFirstInvalidByte = 0xDC00;

constexpr bool is_invalid_byte(char32_t point) {
    return point >= kFirstInvalidByte && point <= kFirstInvalidByte + 0xFF;
}

// The conversion accepts any bytes, valid or not.
std::u32string code_points_of(std::string_view text);

// Returns the length of the longest prefix of at most `bytes` bytes that splits no character.
std::size_t clipped_size(std::string_view text, std::size_t bytes);

}  // namespace infine::pg
