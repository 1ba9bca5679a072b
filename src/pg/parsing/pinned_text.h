// Makes the text of a query fit to be stored, and run later by another session.
#pragma once

#include <set>
#include <string>

namespace infine::pg {

// Each of these takes ParsedQuery::statement.

// The statement with a schema before each table and view, and with no database before any name,
// so that it reads the same tables in a copy of the database. It refuses a statement that names a
// temporary object.
std::string pinned_text(const std::string& statement);

// The settings that the statement, its views and their policies name in current_setting('...').
std::set<std::string> settings_read_by(const std::string& statement);

// Raises the error of a statement whose names no longer resolve. It plans and runs nothing.
void resolve_names(const std::string& statement);

}  // namespace infine::pg
