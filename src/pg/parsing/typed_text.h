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

// Equal for names that differ only in letter case, in the sort of their spaces, or in those around.
std::string folded(std::string_view name);
DottedName folded(DottedName name);

// The trimmed parts between those separators that are not in double quotes.
std::vector<std::string> split_outside_quotes(std::string_view text, char separator);

// What the text may stand for: one name, or several with dots between them, each perhaps quoted.
std::vector<DottedName> readings_of_name(std::string_view text);

}  // namespace infine::pg
