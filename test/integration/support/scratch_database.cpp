#include "integration/support/scratch_database.h"

#include <gtest/gtest.h>

#include <exception>

namespace infine::test {

// No other live backend has the administrator's process id, so test programs can share a server.
ScratchDatabase::ScratchDatabase(const std::string& options)
    : name_("infine_test_" + administrator_.backend_pid()) {
    administrator_.run("CREATE DATABASE " + name_ + " TEMPLATE template0 " + options);
}

ScratchDatabase::~ScratchDatabase() {
    try {
        administrator_.run("DROP DATABASE " + name_ + " WITH (FORCE)");
        for (const std::string& role : roles_) {
            administrator_.run("DROP ROLE IF EXISTS " + role);
        }
    } catch (const std::exception& error) {
        ADD_FAILURE() << "could not clean up " << name_ << ": " << error.what();
    }
}

std::string ScratchDatabase::create_role() {
    std::string role = name_ + "_role_" + std::to_string(roles_.size() + 1);
    administrator_.run("CREATE ROLE " + role + " LOGIN");
    roles_.push_back(role);
    return role;
}

}  // namespace infine::test
