#pragma once

#include <string>
#include <vector>

#include "integration/support/connection.h"

namespace infine::test {

// An empty database on the server that PGHOST names. It is dropped with this object.
class ScratchDatabase {
  public:
    // `options` is the end of CREATE DATABASE, such as an ENCODING.
    explicit ScratchDatabase(const std::string& options = "");
    ~ScratchDatabase();

    const std::string& name() const { return name_; }
    // What a Connection takes to reach it.
    std::string settings() const { return "dbname=" + name_; }
    // Returns the name of a new role without privileges, which is dropped with the database.
    std::string create_role();

  private:
    Connection administrator_;
    std::string name_;
    std::vector<std::string> roles_;
};

}  // namespace infine::test
