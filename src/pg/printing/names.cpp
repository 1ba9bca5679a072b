#include "pg/printing/names.h"

#include "pg/values/unicode.h"

namespace infine::pg {

std::string identifier(const std::string& name) {
    return guarded([&] { return quote_identifier(name.c_str()); });
}

std::string literal(const std::string& text) {
    return guarded([&] { return quote_literal_cstr(text.c_str()); });
}

std::string clipped(const std::string& text, std::size_t bytes) {
    return text.substr(0, clipped_size(text, bytes));
}

std::string relation_name(Oid relation) {
    return guarded([&] { return get_rel_name(relation); });
}

std::string relation_sql(const RangeTblEntry* entry, Qualification qualification) {
    const Oid relation = entry->relid;
    const std::string name = guarded([&] {
        const bool is_qualified =
            qualification == Qualification::kAlways || !RelationIsVisible(relation);
        return quote_qualified_identifier(
            is_qualified ? get_namespace_name_or_temp(get_rel_namespace(relation)) : nullptr,
            get_rel_name(relation));
    });
    return entry->inh ? name : "ONLY " + name;
}

std::string whole_row_sql(const std::string& alias) {
    return "COALESCE(" + identifier(alias) + ".*)";
}

std::string alias_sql(const std::string& alias, const std::vector<std::string>& columns) {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const std::string& column : columns) {
        names.push_back(identifier(column));
    }
    return identifier(alias) + (names.empty() ? "" : "(" + separated(names, ", ") + ")");
}

std::string_view join_keywords(Operator op) {
    switch (op) {
        case Operator::kLeftJoin:
            return " LEFT JOIN ";
        case Operator::kRightJoin:
            return " RIGHT JOIN ";
        case Operator::kFullJoin:
            return " FULL JOIN ";
        default:
            return " JOIN ";
    }
}

std::string separated(const std::vector<std::string>& parts, std::string_view separator) {
    std::string text;
    for (const std::string& part : parts) {
        if (&part != parts.data()) {
            text += separator;
        }
        text += part;
    }
    return text;
}

std::string DistinctNames::claim(const std::string& name) {
    std::string candidate = clipped(name, NAMEDATALEN - 1);
    while (!claimed_.insert(candidate).second) {
        const std::string suffix = "_" + std::to_string(++repeats_[name]);
        candidate = clipped(name, NAMEDATALEN - 1 - suffix.size()) + suffix;
    }
    return candidate;
}

}  // namespace infine::pg
