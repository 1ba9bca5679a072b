// Names in generated SQL, and small pieces of its text.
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

// In quotes, if it needs them.
std::string identifier(const std::string& name);

// As an SQL string constant.
std::string literal(const std::string& text);

// At most so many bytes, and no part of a character.
std::string clipped(const std::string& text, std::size_t bytes);

std::string relation_name(Oid relation);

// The relation's name, after ONLY if the entry leaves out its children.
std::string relation_sql(const RangeTblEntry* entry, Qualification qualification);

// A table's whole row, as one value. In a select list, a bare `alias.*` would be expanded.
std::string whole_row_sql(const std::string& alias);

// `alias(a, b)`, or the alias alone if there are no columns.
std::string alias_sql(const std::string& alias, const std::vector<std::string>& columns);

std::string_view join_keywords(Operator op);

std::string separated(const std::vector<std::string>& parts, std::string_view separator);

// Hands out each name once, and numbers the repeats within PostgreSQL's length limit.
class DistinctNames {
  public:
    std::string claim(const std::string& name);

  private:
    std::set<std::string> claimed_;
    std::map<std::string, int> repeats_;
};

}  // namespace infine::pg
