#include "pg/parsing/unseen_causes.h"

#include <algorithm>
#include <cctype>
#include <optional>
#include <set>

#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/parsing/plain_spaces.h"
#include "pg/parsing/typed_text.h"
#include "pg/printing/names.h"
#include "pg/values/unicode.h"

namespace infine::pg {
namespace {

struct Advice {
    std::string detail;
    std::string hint;
};

bool is_bare_word(std::string_view token) {
    return IS_HIGHBIT_SET(token.front()) || token.front() == '_' ||
           (std::isalpha(token.front()) != 0 && token.find('\'') == std::string_view::npos);
}

// The name that PostgreSQL reads in the token, or an empty one.
std::string name_in(std::string_view token) {
    if (token.starts_with('"')) {
        return readings_of_name(token).back().front();
    }
    return !is_bare_word(token) ? "" : guarded([&] {
        return downcase_truncate_identifier(token.data(), int(token.size()), false);
    });
}

// Every relation that some name in the query could stand for.
std::set<Oid> relations_named(const std::vector<std::string_view>& tokens) {
    std::set<Oid> relations;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        check_for_interrupts();
        const std::string name = name_in(tokens[at]);
        const std::string schema = at >= 2 && tokens[at - 1] == "." ? name_in(tokens[at - 2]) : "";
        if (!name.empty() && name.size() < NAMEDATALEN && schema.size() < NAMEDATALEN) {
            relations.insert(guarded([&] {
                return schema.empty() ? RelnameGetRelid(name.c_str())
                                      : get_relname_relid(name.c_str(),
                                                          get_namespace_oid(schema.c_str(), true));
            }));
        }
    }
    relations.erase(InvalidOid);
    return relations;
}

std::vector<std::string> column_names_of(Oid relation) {
    std::vector<std::string> names;
    while (const char* name =
               guarded([&] { return get_attname(relation, AttrNumber(names.size() + 1), true); })) {
        names.emplace_back(name);
    }
    return names;
}

// The name in quotes, with an escape for each character beyond ASCII where the database reads
// those.
std::string with_escapes(const std::string& name) {
    const std::u32string points = code_points_of(name);
    if (is_ascii(name) || GetDatabaseEncoding() == PG_SQL_ASCII ||
        std::ranges::any_of(points, is_odd_byte)) {
        return identifier(name);
    }
    std::string sql = "U&\"";
    for (const char32_t point : points) {
        if (point >= 0x80) {
            sql += guarded(
                [&] { return psprintf(point > 0xFFFF ? "\\+%06X" : "\\%04X", unsigned(point)); });
        } else {
            sql.append(point == '"' || point == '\\' ? 2 : 1, char(point));
        }
    }
    return sql + '"';
}

// Nothing, if the names differ only in letter case, which the eye can see.
std::optional<std::string> unseen_difference(const std::string& column, const std::string& typed) {
    const auto differ_in = [&](auto is_counted) {
        return std::ranges::count_if(code_points_of(column), is_counted) !=
               std::ranges::count_if(code_points_of(typed), is_counted);
    };
    if (differ_in([](char32_t point) { return point == 0xFEFF; })) {
        return "a byte-order mark (U+FEFF), which is invisible";
    }
    if (differ_in(is_curly_quote)) {
        return "a curly quote or apostrophe in the place of a straight one";
    }
    if (differ_in([](char32_t point) { return point == ' '; }) || trimmed(column) != column ||
        trimmed(typed) != typed) {
        return "its spaces";
    }
    if (code_points_of(column).size() != code_points_of(typed).size()) {
        return "how an accent is encoded: as part of its letter, or as a character of its own";
    }
    return std::nullopt;
}

// The message has the name after a quote, a dot or a space, and before a quote or a space.
bool is_named_in(std::string_view message, const std::string& name) {
    return message.find('"' + name + '"') != std::string_view::npos ||
           message.find('.' + name + ' ') != std::string_view::npos;
}

std::optional<Advice> lookalike_column(const std::vector<std::string_view>& tokens,
                                       const ErrorData& error) {
    std::set<std::string> missing;
    for (const std::string_view token : tokens) {
        check_for_interrupts();
        if (std::string name = name_in(token); !name.empty() && is_named_in(error.message, name)) {
            missing.insert(std::move(name));
        }
    }
    for (const Oid relation : relations_named(tokens)) {
        for (const std::string& column : column_names_of(relation)) {
            check_for_interrupts();
            for (const std::string& typed : missing) {
                const auto difference = folded(column) == folded(typed)
                                            ? unseen_difference(column, typed)
                                            : std::nullopt;
                if (difference) {
                    return Advice{
                        "A column of \"" + relation_name(relation) +
                            "\" has a name that differs from this one by " + *difference + '.',
                        "Write it as " + with_escapes(column) + ", or rename the column."};
                }
            }
        }
    }
    return std::nullopt;
}

// PostgreSQL takes a curly quote for a letter. That is harmless within a name, as in owner’s.
std::optional<Advice> curly_quotes(const std::vector<std::string_view>& tokens,
                                   const ErrorData& error) {
    const auto is_to_blame = [&](std::string_view token) {
        check_for_interrupts();
        const std::u32string points = is_bare_word(token) ? code_points_of(token) : U"";
        return !points.empty() &&
               (is_curly_quote(points.front()) || is_curly_quote(points.back())) &&
               (error.sqlerrcode == ERRCODE_SYNTAX_ERROR ||
                std::string_view(error.message).find(name_in(token)) != std::string_view::npos);
    };
    if (std::ranges::none_of(tokens, is_to_blame)) {
        return std::nullopt;
    }
    return Advice{"The query has curly quotes, which SQL takes for letters.",
                  "Use straight quotes: \" around a name, and ' around a string."};
}

}  // namespace

void name_unseen_cause(const std::string& sql, ErrorData& error) {
    const std::vector<std::string_view> tokens = tokens_of(sql);
    std::optional<Advice> advice;
    if (error.sqlerrcode == ERRCODE_UNDEFINED_COLUMN) {
        advice = lookalike_column(tokens, error);
    }
    if (!advice) {
        advice = curly_quotes(tokens, error);
    }
    if (advice) {
        guarded([&] {
            MemoryContext context = GetMemoryChunkContext(&error);
            error.detail = MemoryContextStrdup(context, advice->detail.c_str());
            error.hint = MemoryContextStrdup(context, advice->hint.c_str());
        });
    }
}

}  // namespace infine::pg
