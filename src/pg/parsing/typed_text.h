// Names and spaces as people type and paste them. All text is in the database's encoding.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace infine::pg {

// The parts of a name such as schema.table.column, without quotes.
using DottedName = std::vector<std::string>;

// The bytes of the no-break or other non-ASCII space that `text` starts with, or 0.
std::size_t unusual_space_at(std::string_view text);

// Without spaces of any sort at either end.
std::string trimmed(std::string_view text);

bool is_ascii(std::string_view text);

// Whether a word processor puts the character in the place of ' or ".
bool is_curly_quote(char32_t point);

// Equal for names that differ only in letter case, in the sort of their spaces or quotes, in the
// spaces around them, or in whether accents are composed. It is for comparing, and is no name
// itself.
std::string folded(std::string_view name);
DottedName folded(DottedName name);

// The trimmed parts between those separators that are not in double quotes.
std::vector<std::string> split_outside_quotes(std::string_view text, char separator);

// What the text may stand for: one name, or several with dots between them, each perhaps in
// straight or curly double quotes.
std::vector<DottedName> readings_of_name(std::string_view text);

}  // namespace infine::pg
