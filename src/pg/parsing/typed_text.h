// These functions read names as people type and paste them, in the database's encoding.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace infine::pg {

// A DottedName holds the parts of a name such as schema.table.column, without quotes.
using DottedName = std::vector<std::string>;

// Returns the size of the no-break or other non-ASCII space that `text` starts with, or 0.
std::size_t unusual_space_at(std::string_view text);

// Removes ASCII and non-ASCII spaces from both ends.
std::string trimmed(std::string_view text);

bool is_ascii(std::string_view text);

// Returns whether a word processor puts the character in the place of ' or ".
bool is_curly_quote(char32_t point);

// Returns a comparison key, which is equal for names that differ only in letter case, in the kind
// of their spaces or quotes, in the spaces around them, or in whether accents are composed.
std::string folded(std::string_view name);
DottedName folded(DottedName name);

// Splits the text at each separator outside double quotes, and trims the parts.
std::vector<std::string> split_outside_quotes(std::string_view text, char separator);

// Returns both readings of the text: as one name, and as several with dots between them, each
// perhaps in straight or curly double quotes.
std::vector<DottedName> readings_of_name(std::string_view text);

}  // namespace infine::pg
