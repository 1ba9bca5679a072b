// These functions quote names and assemble small pieces of generated SQL.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/operators.h"
#include "pg/trees/nodes.h"

namespace infine::pg {

enum class Qualification : std::uint8_t { kWhereNeeded, kAlways };

// Returns the name as an SQL identifier, in quotes if it needs them.
std::string identifier(const std::string& name);

// Returns the text as an SQL string constant.
std::string literal(const std::string& text);

// Cuts the text to at most `bytes` bytes, without splitting a character.
std::string clipped(const std::string& text, std::size_t bytes);

std::string relation_name(Oid relation);

// Returns the relation's name, after ONLY if the RTE leaves out its children.
std::string relation_sql(const RangeTblEntry* entry, Qualification qualification);

// Returns a table's whole row as one value. In a select list, a bare `alias.*` would be expanded.
std::string whole_row_sql(const std::string& alias);

// Returns `alias(a, b)`, or the alias alone if there are no columns.
std::string alias_sql(const std::string& alias, const std::vector<std::string>& columns);

std::string_view join_keywords(Operator op);

std::string separated(const std::vector<std::string>& parts, std::string_view separator);

// DistinctNames gives out each name once, and numbers the repeats within NAMEDATALEN.
class DistinctNames {
  public:
    std::string claim(const std::string& name);

  private:
    std::set<std::string> claimed_;
    std::map<std::string, int> repeats_;
};

}  // namespace infine::pg
