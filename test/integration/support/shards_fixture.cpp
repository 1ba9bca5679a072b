#include "integration/support/shards_fixture.h"

namespace infine::test {
namespace {

constexpr const char* kOrders = "(id int, customer int, region text, status text)";
constexpr const char* kItems = "(order_id int, line int, part int, price numeric)";

// Both tables have rows without a partner, and NULLs, in the shard key too. A part has one price,
// but for part 1, whose price is the same within a shard and differs between the two.
constexpr const char* kRows = R"(
    INSERT INTO whole.orders
    SELECT nullif(n, 7), nullif(n % 9, 0), 'r' || n % 9 % 4, CASE WHEN n % 5 > 0 THEN 's' || n % 2 END
    FROM generate_series(1, 40) n;
    INSERT INTO whole.items
    SELECT id, line, nullif(part, 0),
           CASE WHEN part = 1 AND satisfies_hash_partition('sharded.items'::regclass, 2, 0, id)
                THEN 99 ELSE part / 2 END
    FROM generate_series(5, 46) n, generate_series(1, 1 + n % 3) line,
         LATERAL (SELECT CASE WHEN n < 45 THEN n END, (n + 3 * line) % 7) v (id, part);
    INSERT INTO sharded.orders TABLE whole.orders;
    INSERT INTO sharded.items TABLE whole.items;
    ANALYZE whole.orders, whole.items, sharded.orders, sharded.items)";

std::string create_tables(const std::string& schema, bool is_partitioned) {
    return "CREATE SCHEMA " + schema + "; GRANT USAGE ON SCHEMA " + schema + " TO PUBLIC;" +
           "CREATE TABLE " + schema + ".orders " + kOrders +
           (is_partitioned ? " PARTITION BY HASH (id);" : ";") + "CREATE TABLE " + schema +
           ".items " + kItems + (is_partitioned ? " PARTITION BY HASH (order_id)" : "");
}

std::string create_partition(const std::string& table, const std::string& number) {
    return "CREATE FOREIGN TABLE sharded." + table + "_" + number + " PARTITION OF sharded." +
           table + " FOR VALUES WITH (MODULUS 2, REMAINDER " + number + ") SERVER shard_" + number +
           " OPTIONS (schema_name 'shard', table_name '" + table + "')";
}

}  // namespace

void ShardsTest::SetUpTestSuite() {
    for (auto& shard : shards) {
        shard = std::make_unique<ShardServer>();
    }
}

void ShardsTest::TearDownTestSuite() {
    shards = {};
}

ShardsTest::ShardsTest() {
    session.run("CREATE EXTENSION postgres_fdw");
    session.run(create_tables("whole", false));
    session.run(create_tables("sharded", true));
    for (std::size_t index = 0; index < shards.size(); ++index) {
        const std::string number = std::to_string(index);
        Connection(shards[index]->server().settings())
            .run("DROP SCHEMA IF EXISTS shard CASCADE;" + create_tables("shard", false));
        session.run(shards[index]->definition("shard_" + number));
        session.run(create_partition("orders", number));
        session.run(create_partition("items", number));
    }
    session.run(kRows);
    session.run("SET search_path = sharded, public; SET infine.sample_rows = 8");
}

std::string ShardsTest::call(const std::string& function, const std::string& arguments) {
    return "SELECT * FROM " + function + "($1" + (arguments.empty() ? "" : ", ") + arguments + ")";
}

std::vector<std::string> ShardsTest::whole_answer(Connection& connection, const std::string& sql,
                                                  const std::string& query) {
    connection.run(
        "BEGIN; SET LOCAL search_path = whole, public; SET LOCAL infine.strategy = memory");
    std::vector<std::string> rows = connection.run(sql, {query});
    connection.run("COMMIT; SET search_path = sharded, public");
    return rows;
}

}  // namespace infine::test
