#include "integration/support/result.h"

namespace infine::test {

Report Report::from(const PGresult* result) {
    const auto text = [result](int field) -> std::string {
        const char* value = PQresultErrorField(result, field);
        return value != nullptr ? value : "";
    };
    const auto number = [&text](int field) { return std::stoi("0" + text(field)); };
    const std::string message = text(PG_DIAG_MESSAGE_PRIMARY);
    return {
        .sqlstate = text(PG_DIAG_SQLSTATE),
        // An error of libpq's own, such as a lost connection, has no fields.
        .message = message.empty() ? PQresultErrorMessage(result) : message,
        .detail = text(PG_DIAG_MESSAGE_DETAIL),
        .hint = text(PG_DIAG_MESSAGE_HINT),
        .context = text(PG_DIAG_CONTEXT),
        .statement_position = number(PG_DIAG_STATEMENT_POSITION),
        .internal_query = text(PG_DIAG_INTERNAL_QUERY),
        .internal_position = number(PG_DIAG_INTERNAL_POSITION),
    };
}

std::ostream& operator<<(std::ostream& out, const Report& report) {
    return out << report.sqlstate << ": " << report.message;
}

std::optional<Report> Result::error() const {
    const ExecStatusType status = PQresultStatus(result_.get());
    if (status == PGRES_TUPLES_OK || status == PGRES_COMMAND_OK) {
        return std::nullopt;
    }
    return Report::from(result_.get());
}

std::vector<std::string> Result::rows() const {
    std::vector<std::string> rows;
    for (int row = 0; row < PQntuples(result_.get()); ++row) {
        std::string& line = rows.emplace_back();
        for (int column = 0; column < PQnfields(result_.get()); ++column) {
            line += column == 0 ? "" : "|";
            line += PQgetvalue(result_.get(), row, column);
        }
    }
    return rows;
}

}  // namespace infine::test
