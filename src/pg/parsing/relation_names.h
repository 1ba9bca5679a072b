#pragma once

#include <optional>
#include <string>

namespace infine::pg {

// The name, as SQL, of the table or view that `text` names without the quotes or the letter case
// that SQL needs. It refuses a text that fits several equally well.
std::optional<std::string> relation_called(const std::string& text);

}  // namespace infine::pg
