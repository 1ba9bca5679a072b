#pragma once

#include <array>
#include <memory>
#include <string>

#include "integration/support/extension_fixture.h"
#include "integration/support/shard_server.h"

namespace infine::test {

// Makes `session` a coordinator. The tables orders and items are in the schema "whole", and with
// the same rows in "sharded", where they are spread over two servers by the order's number.
class ShardsTest : public ExtensionTest {
  protected:
    static void SetUpTestSuite();
    static void TearDownTestSuite();
    ShardsTest();

    // The SQL for a call whose first argument is the query.
    static std::string call(const std::string& function, const std::string& arguments = "");
    // What one server answers in memory. The connection is left on the sharded tables.
    static std::vector<std::string> whole_answer(Connection& connection, const std::string& sql,
                                                 const std::string& query);

    static inline std::array<std::unique_ptr<ShardServer>, 2> shards;
};

}  // namespace infine::test
