#include "pg/parsing/typed_text.h"

#include <algorithm>
#include <array>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// Unicode's white space beyond ASCII, and the invisible characters that separate words.
constexpr auto kSpacesInUtf8 = std::to_array<std::string_view>(
    {"\u0085", "\u00A0", "\u1680", "\u2000", "\u2001", "\u2002", "\u2003", "\u2004",
     "\u2005", "\u2006", "\u2007", "\u2008", "\u2009", "\u200A", "\u200B", "\u2028",
     "\u2029", "\u202F", "\u205F", "\u2060", "\u3000", "\uFEFF"});

bool has_no_break_space_of_latin1(int encoding) {
    return pg_encoding_max_length(encoding) == 1 && encoding != PG_KOI8R && encoding != PG_KOI8U &&
           encoding != PG_WIN866;
}

std::size_t space_at(std::string_view text) {
    return scanner_isspace(text.front()) ? 1 : unusual_space_at(text);
}

std::string unquoted(const std::string& name) {
    if (name.size() < 2 || !name.starts_with('"') || !name.ends_with('"')) {
        return name;
    }
    std::string plain;
    for (std::size_t at = 1; at + 1 < name.size(); ++at) {
        plain += name[at];
        if (name[at] == '"' && name[++at] != '"') {
            return name;
        }
    }
    return plain;
}

}  // namespace

std::size_t unusual_space_at(std::string_view text) {
    if (text.empty() || !IS_HIGHBIT_SET(text.front())) {
        return 0;
    }
    const int encoding = GetDatabaseEncoding();
    if (encoding != PG_UTF8 && encoding != PG_SQL_ASCII) {
        return text.front() == '\xA0' && has_no_break_space_of_latin1(encoding) ? 1 : 0;
    }
    const auto* space = std::ranges::find_if(
        kSpacesInUtf8, [&](std::string_view candidate) { return text.starts_with(candidate); });
    return space == kSpacesInUtf8.end() ? 0 : space->size();
}

std::string trimmed(std::string_view text) {
    std::size_t begin = text.size();
    std::size_t end = text.size();
    for (std::size_t at = 0; at < text.size();) {
        if (const std::size_t space = space_at(text.substr(at)); space > 0) {
            at += space;
        } else {
            begin = std::min(begin, at);
            end = ++at;
        }
    }
    return std::string(text.substr(begin, end - begin));
}

std::string folded(std::string_view name) {
    const std::string inner = trimmed(name);
    std::string plain;
    for (std::string_view rest = inner; !rest.empty();) {
        const std::size_t space = space_at(rest);
        plain += space > 0 ? ' ' : rest.front();
        rest.remove_prefix(std::max<std::size_t>(space, 1));
    }
    char* lower =
        guarded([&] { return str_tolower(plain.c_str(), plain.size(), DEFAULT_COLLATION_OID); });
    plain = lower;
    pfree(lower);
    return plain;
}

DottedName folded(DottedName name) {
    for (std::string& part : name) {
        part = folded(part);
    }
    return name;
}

std::vector<std::string> split_outside_quotes(std::string_view text, char separator) {
    std::vector<std::string> parts;
    bool is_quoted = false;
    std::size_t begin = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '"') {
            is_quoted = !is_quoted;
        } else if (text[at] == separator && !is_quoted) {
            parts.push_back(trimmed(text.substr(begin, at - begin)));
            begin = at + 1;
        }
    }
    parts.push_back(trimmed(text.substr(begin)));
    return parts;
}

std::vector<DottedName> readings_of_name(std::string_view text) {
    DottedName parts = split_outside_quotes(text, '.');
    std::ranges::transform(parts, parts.begin(), unquoted);
    return {{trimmed(text)}, parts};
}

}  // namespace infine::pg
