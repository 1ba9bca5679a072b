#include "pg/parsing/query_readings.h"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "pg/backend/subtransaction.h"
#include "pg/parsing/plain_spaces.h"
#include "pg/parsing/relation_names.h"
#include "pg/parsing/typed_text.h"
#include "pg/parsing/unseen_causes.h"

namespace infine::pg {
namespace {

// Such as "Release Notes", which is a statement but no SELECT.
bool may_be_misread(const ErrorData& error) {
    const int code = error.sqlerrcode;
    return (ERRCODE_TO_CATEGORY(code) == ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION &&
            code != ERRCODE_INSUFFICIENT_PRIVILEGE) ||
           code == ERRCODE_UNDEFINED_SCHEMA || code == ERRCODE_FEATURE_NOT_SUPPORTED ||
           code == ERRCODE_INVALID_PARAMETER_VALUE;
}

enum class FailedAt : std::uint8_t { kSyntax, kRelations, kLater };

FailedAt failed_at(const ErrorData& error) {
    switch (error.sqlerrcode) {
        case ERRCODE_SYNTAX_ERROR:
            return FailedAt::kSyntax;
        case ERRCODE_UNDEFINED_TABLE:
        case ERRCODE_UNDEFINED_SCHEMA:
            return FailedAt::kRelations;
        default:
            return FailedAt::kLater;
    }
}

// Either `parsed` or `error` is set.
struct Attempt {
    std::optional<ParsedQuery> parsed;
    ErrorData* error = nullptr;
};

Attempt attempt(const std::string& text, std::string_view prefix = {}) {
    Attempt outcome;
    try {
        in_read_only_subtransaction([&] { outcome.parsed = parse_query(text, prefix); });
    } catch (const PgError& error) {
        if (!may_be_misread(*error.data())) {
            throw;
        }
        return {.parsed = std::nullopt, .error = error.data()};
    }
    return outcome;
}

std::optional<std::string> relation_meant(const std::string& text) {
    std::optional<std::string> name = relation_called(text);
    if (std::string shorter = trimmed(text); !name && shorter.ends_with(';')) {
        shorter.pop_back();
        name = relation_called(shorter);
    }
    return name;
}

}  // namespace

ParsedQuery parse_as_meant(const std::string& text) {
    Attempt best = attempt(text);
    if (best.parsed) {
        return *std::move(best.parsed);
    }
    if (const std::optional<std::string> name = relation_meant(text)) {
        return parse_query(*name);
    }

    const std::string plain = with_plain_spaces(text);
    if (plain != text) {
        // Its error is the better one in any case: the first may only be about a space.
        best = attempt(plain);
        if (best.parsed) {
            return *std::move(best.parsed);
        }
    }

    Attempt from = attempt(plain, "SELECT * FROM ");
    if (from.parsed) {
        return *std::move(from.parsed);
    }
    // Any two words pass for a table and its alias, which is no sign that they are meant so.
    const bool is_chance = failed_at(*from.error) == FailedAt::kRelations &&
                           std::ranges::count(trimmed(plain), ' ') < 2;
    const bool got_further = failed_at(*from.error) > failed_at(*best.error) && !is_chance;
    ErrorData* error = got_further ? from.error : best.error;
    name_unseen_cause(plain, *error);
    throw PgError(error);
}

}  // namespace infine::pg
