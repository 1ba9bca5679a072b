#pragma once

#include <libpq-fe.h>

#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace infine::test {

// An error or a notice, as the client receives it.
struct Report {
    std::string sqlstate;
    std::string message;
    std::string detail;
    std::string hint;
    std::string context;
    // Positions count characters from 1, and are 0 when absent.
    int statement_position = 0;
    std::string internal_query;
    int internal_position = 0;

    static Report from(const PGresult* result);
};

std::ostream& operator<<(std::ostream& out, const Report& report);

// The rows of a statement, or its error.
class Result {
  public:
    explicit Result(PGresult* owned) : result_(owned, PQclear) {}

    std::optional<Report> error() const;
    // Each row as "psql -At" prints it: the values with "|" between them, and nothing for NULL.
    std::vector<std::string> rows() const;

  private:
    std::unique_ptr<PGresult, decltype(&PQclear)> result_;
};

}  // namespace infine::test
