#pragma once

#include <libpq-fe.h>

#include <memory>
#include <string>
#include <vector>

#include "integration/support/result.h"

namespace infine::test {

// The values of $1, $2 and so on. Without any, the SQL may hold several statements.
using Parameters = std::vector<std::string>;

// One backend. Whatever a test does not expect throws, and so fails that test.
class Connection {
  public:
    // Takes libpq's "keyword=value" settings. The PG* variables supply the rest.
    explicit Connection(const std::string& settings = "");
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    // The rows of a statement that must succeed.
    std::vector<std::string> run(const std::string& sql, const Parameters& parameters = {});
    // The only row of a statement that must succeed.
    std::string value(const std::string& sql, const Parameters& parameters = {});
    // The error of a statement that must fail.
    Report error_of(const std::string& sql, const Parameters& parameters = {});
    // Repeats a query until it gives true.
    void wait_until(const std::string& sql, const Parameters& parameters = {});

    // Starts a statement, and returns at once. receive() waits for its result.
    void send(const std::string& sql, const Parameters& parameters = {});
    Result receive();
    // Does what Ctrl-C does in psql.
    void cancel();

    std::string backend_pid() const;
    std::string quote_identifier(const std::string& name) const;
    // The notices and warnings received since the last call.
    std::vector<Report> take_notices();
    // The same for the payloads of NOTIFY.
    std::vector<std::string> take_notifications();

  private:
    void wait_for_result();
    [[noreturn]] void fail(const std::string& action) const;

    std::vector<Report> notices_;
    std::unique_ptr<PGconn, decltype(&PQfinish)> connection_;
};

}  // namespace infine::test
