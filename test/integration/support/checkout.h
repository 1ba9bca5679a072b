#pragma once

#include <string>

namespace infine::test {

// The text of a file of the project, by its path from the top.
std::string read_project_file(const std::string& path);

}  // namespace infine::test
