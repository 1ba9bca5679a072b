#include "pg/parsing/typed_text.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <optional>

#include "pg/backend/fence.h"
#include "pg/values/unicode.h"

namespace infine::pg {
namespace {

// The list has Unicode's white space beyond ASCII, and the invisible characters that separate
// words.
constexpr auto kSpacesInUtf8 = std::to_array<std::string_view>(
    {"\u0085", "\u00A0", "\u1680", "\u2000", "\u2001", "\u2002", "\u2003", "\u2004",
     "\u2005", "\u2006", "\u2007", "\u2008", "\u2009", "\u200A", "\u200B", "\u2028",
     "\u2029", "\u202F", "\u205F", "\u2060", "\u3000", "\uFEFF"});

bool has_no_break_space_of_latin1(int encoding) {
    return pg_encoding_max_length(encoding) == 1 && encoding != PG_KOI8R && encoding != PG_KOI8U &&
           encoding != PG_WIN866;
}

std::size_t space_at(std::string_view text) {
    assert(!text.empty());
    return scanner_isspace(text.front()) ? 1 : unusual_space_at(text);
}

constexpr std::u32string_view kCurlySingleQuotes = U"\u2018\u2019\u201A\u201B\u02BC";
constexpr std::u32string_view kCurlyDoubleQuotes = U"\u201C\u201D\u201E\u201F";

bool is_among(std::u32string_view points, char32_t point) {
    return points.find(point) != std::u32string_view::npos;
}

// Returns the text in UTF-8 and Unicode's normal form NFD, with straight quotes.
std::string decomposed(std::string_view text) {
    const std::u32string points = code_points_of(text);
    const std::vector<pg_wchar> input(points.c_str(), points.c_str() + points.size() + 1);
    pg_wchar* normal = guarded([&] { return unicode_normalize(UNICODE_NFD, input.data()); });
    std::string utf8;
    for (const pg_wchar* point = normal; *point != 0; ++point) {
        if (is_curly_quote(*point)) {
            utf8 += is_among(kCurlySingleQuotes, *point) ? '\'' : '"';
        } else if (*point < 0x80) {
            // Under the C locale, a letter that had an accent is still in upper case.
            utf8 += char(pg_ascii_tolower(*point));
        } else {
            std::array<unsigned char, MAX_MULTIBYTE_CHAR_LEN> bytes{};
            unicode_to_utf8(*point, bytes.data());
            utf8.append(bytes.begin(), bytes.begin() + pg_utf_mblen(bytes.data()));
        }
    }
    pfree(normal);
    return utf8;
}

std::optional<std::string> inside_curly_quotes(const std::string& name) {
    const std::u32string points = is_ascii(name) ? U"" : code_points_of(name);
    if (points.size() < 3 || !is_among(kCurlyDoubleQuotes, points.front()) ||
        !is_among(kCurlyDoubleQuotes, points.back())) {
        return std::nullopt;
    }
    // Within one encoding all curly double quotes have the same size in bytes, so only the opening
    // quote is measured.
    std::size_t size = 1;
    while (code_points_of(name.substr(0, size)).front() != points.front()) {
        ++size;
    }
    return name.substr(size, name.size() - 2 * size);
}

std::string unquoted(const std::string& name) {
    if (std::optional<std::string> inside = inside_curly_quotes(name)) {
        return *std::move(inside);
    }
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

bool is_ascii(std::string_view text) {
    return std::ranges::none_of(text, [](char byte) { return IS_HIGHBIT_SET(byte); });
}

bool is_curly_quote(char32_t point) {
    return is_among(kCurlySingleQuotes, point) || is_among(kCurlyDoubleQuotes, point);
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
    return is_ascii(plain) ? plain : decomposed(plain);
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
