#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace infine::pg {

// The SQL with a plain space for each no-break or other unusual one, except in literals, quoted
// names and comments. Each character keeps its position.
std::string with_plain_spaces(std::string_view sql);

// The SQL cut into words, quoted names, literals, comments and single other characters.
std::vector<std::string_view> tokens_of(std::string_view sql);

}  // namespace infine::pg
