// These functions prepare a query's text to be stored, and run later by another session. Each takes
// ParsedQuery::statement.
#pragma once

#include <set>
#include <string>

namespace infine::pg {

// Returns the statement with a schema before each table and view, and with no database before any
// name, so that it reads the same tables in a copy of the database. A statement that names a
// temporary object is refused.
std::string pinned_text(const std::string& statement);

// Returns the settings that the statement, its views and their policies read by current_setting().
std::set<std::string> settings_read_by(const std::string& statement);

// Raises the error of a statement whose names no longer resolve. It plans and runs nothing.
void resolve_names(const std::string& statement);

}  // namespace infine::pg
