#include "pg/values/unicode.h"

#include <algorithm>
#include <cassert>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

const unsigned char* bytes_of(std::string_view text) {
    return reinterpret_cast<const unsigned char*>(text.data());
}

// Returns the size of the valid UTF-8 character that `text` starts with, or 0.
std::size_t utf8_size_at(std::string_view text) {
    assert(!text.empty());
    const int size = pg_utf_mblen(bytes_of(text));
    return std::size_t(size) <= text.size() && pg_utf8_islegal(bytes_of(text), size) ? size : 0;
}

void append_utf8(std::string_view text, std::u32string& points) {
    while (!text.empty()) {
        const std::size_t size = utf8_size_at(text);
        points +=
            size > 0 ? utf8_to_unicode(bytes_of(text)) : kFirstInvalidByte + bytes_of(text)[0];
        text.remove_prefix(std::max<std::size_t>(size, 1));
    }
}

// Converts the text up to the first character that Unicode lacks, and returns the bytes consumed.
std::size_t append_converted(Oid conversion, std::string_view text, std::u32string& points) {
    std::string utf8(text.size() * MAX_CONVERSION_GROWTH + 1, '\0');
    const int converted = guarded([&] {
        return pg_do_encoding_conversion_buf(
            conversion, GetDatabaseEncoding(), PG_UTF8, const_cast<unsigned char*>(bytes_of(text)),
            int(text.size()), reinterpret_cast<unsigned char*>(utf8.data()), int(utf8.size()),
            true);
    });
    append_utf8(utf8.c_str(), points);
    return converted;
}

}  // namespace

std::u32string code_points_of(std::string_view text) {
    constexpr std::size_t kBytesAtOnce = 1024;
    std::u32string points;
    const int encoding = GetDatabaseEncoding();
    if (encoding == PG_UTF8 || encoding == PG_SQL_ASCII) {
        append_utf8(text, points);
        return points;
    }
    // MULE_INTERNAL has no conversion to UTF-8.
    const Oid conversion = guarded([&] { return FindDefaultConversionProc(encoding, PG_UTF8); });
    while (!text.empty()) {
        std::size_t size = 0;
        if (!IS_HIGHBIT_SET(text.front())) {
            points += char32_t(text.front());
            size = 1;
        } else if (OidIsValid(conversion)) {
            size = append_converted(conversion, text.substr(0, kBytesAtOnce), points);
        }
        if (size == 0) {
            size = std::min<std::size_t>(pg_encoding_mblen(encoding, text.data()), text.size());
            for (std::size_t at = 0; at < size; ++at) {
                points += char32_t(kFirstInvalidByte + bytes_of(text)[at]);
            }
        }
        text.remove_prefix(size);
    }
    return points;
}

std::size_t clipped_size(std::string_view text, std::size_t bytes) {
    if (GetDatabaseEncoding() != PG_SQL_ASCII) {
        return guarded([&] { return pg_mbcliplen(text.data(), int(text.size()), int(bytes)); });
    }
    // SQL_ASCII text is cut as UTF-8, because a UTF-8 client cannot be sent half a character.
    std::size_t kept = 0;
    while (kept < text.size()) {
        const std::size_t next = kept + std::max<std::size_t>(utf8_size_at(text.substr(kept)), 1);
        if (next > bytes) {
            break;
        }
        kept = next;
    }
    return kept;
}

}  // namespace infine::pg
