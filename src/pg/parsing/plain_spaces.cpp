#include "pg/parsing/plain_spaces.h"

#include <algorithm>
#include <cctype>

#include "pg/backend/postgres.h"
#include "pg/parsing/typed_text.h"

// PostgreSQL's scanner is of no use here, since it takes these spaces for letters.
namespace infine::pg {
namespace {

// Each of these gives the length of what `sql` starts with, or more if that has no end.

std::size_t word_length(std::string_view sql, bool includes_dollars) {
    std::size_t at = 0;
    while (at < sql.size() && unusual_space_at(sql.substr(at)) == 0 &&
           (IS_HIGHBIT_SET(sql[at]) || std::isalnum(sql[at]) != 0 || sql[at] == '_' ||
            (includes_dollars && sql[at] == '$'))) {
        ++at;
    }
    return at;
}

std::size_t quoted_length(std::string_view sql, bool has_escapes) {
    for (std::size_t at = 1; at < sql.size(); ++at) {
        const bool is_quote = sql[at] == sql[0];
        if (is_quote && !sql.substr(at + 1).starts_with(sql[0])) {
            return at + 1;
        }
        if (is_quote || (has_escapes && sql[at] == '\\')) {
            ++at;
        }
    }
    return sql.size();
}

std::size_t dollar_quoted_length(std::string_view sql) {
    const std::string_view tag = sql.substr(0, word_length(sql.substr(1), false) + 2);
    if (!tag.ends_with('$')) {
        return 1;
    }
    return std::min(sql.find(tag, tag.size()), sql.size()) + tag.size();
}

std::size_t block_comment_length(std::string_view sql) {
    std::size_t at = 2;
    for (int depth = 1; depth > 0 && at < sql.size(); ++at) {
        const std::string_view pair = sql.substr(at, 2);
        if (pair == "/*" || pair == "*/") {
            depth += pair == "/*" ? 1 : -1;
            ++at;
        }
    }
    return at;
}

std::size_t token_length(std::string_view sql) {
    if (sql.starts_with("--")) {
        return sql.find_first_of("\r\n");
    }
    if (sql.starts_with("/*")) {
        return block_comment_length(sql);
    }
    if (sql.starts_with("E'") || sql.starts_with("e'")) {
        return 1 + quoted_length(sql.substr(1), true);
    }
    switch (sql.front()) {
        case '\'':
            return quoted_length(sql, !standard_conforming_strings);
        case '"':
            return quoted_length(sql, false);
        case '$':
            return dollar_quoted_length(sql);
        default:
            return std::max<std::size_t>(word_length(sql, true), 1);
    }
}

}  // namespace

std::vector<std::string_view> tokens_of(std::string_view sql) {
    std::vector<std::string_view> tokens;
    while (!sql.empty()) {
        const std::size_t space = unusual_space_at(sql);
        tokens.push_back(sql.substr(0, space > 0 ? space : token_length(sql)));
        sql.remove_prefix(tokens.back().size());
    }
    return tokens;
}

std::string with_plain_spaces(std::string_view sql) {
    std::string plain;
    for (const std::string_view token : tokens_of(sql)) {
        plain += unusual_space_at(token) > 0 ? " " : token;
    }
    return plain;
}

}  // namespace infine::pg
