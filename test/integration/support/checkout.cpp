#include "integration/support/checkout.h"

#include <fstream>
#include <sstream>
#include <stdexcept>

namespace infine::test {

std::string read_project_file(const std::string& path) {
    const std::ifstream file(path);
    if (!file) {
        throw std::runtime_error("cannot read " + path + ": run the tests from the checkout's top");
    }
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

}  // namespace infine::test
