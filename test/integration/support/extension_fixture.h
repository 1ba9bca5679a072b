#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "integration/support/connection.h"
#include "integration/support/scratch_database.h"

namespace infine::test {

// The call, with the query as its parameter.
inline constexpr const char* kDiscover = "SELECT * FROM infine_discover($1)";

// Gives each test a new database with the extension, and a superuser's connection to it.
class ExtensionTest : public ::testing::Test {
  protected:
    ExtensionTest();

    // The answer, as lines like "{a,b} -> c: base".
    std::vector<std::string> discover(const std::string& query);
    // Creates a table of integers from 0 to values - 1, the same on every run, in c1, c2 and so on.
    void create_random_table(const std::string& name, int columns, int rows, int values);
    // Checks that `session` still gives a right answer.
    void expect_session_is_usable();

    ScratchDatabase database;
    Connection session{database.settings()};
};

}  // namespace infine::test
