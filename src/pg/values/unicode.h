// Text in the database's encoding as Unicode. A database in SQL_ASCII is taken to hold UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace infine::pg {

// A byte that is no part of any Unicode character becomes this plus the byte. These code points are
// surrogates, which no character has.
inline constexpr char32_t kFirstOddByte = 0xDC00;

constexpr bool is_odd_byte(char32_t point) {
    return point >= kFirstOddByte && point <= kFirstOddByte + 0xFF;
}

// No text makes it fail.
std::u32string code_points_of(std::string_view text);

// How many bytes to keep, of at most `bytes`, so that no character is cut in two.
std::size_t clipped_size(std::string_view text, std::size_t bytes);

}  // namespace infine::pg
