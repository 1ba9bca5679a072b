// Exact SQL always wins: another reading is tried only after a syntax or name error, and each
// attempt runs in a subtransaction. The file has four parts, in this order:
//
// 1. A tokenizer replaces non-ASCII spaces outside quotes, which pasted text often has.
// 2. A scan of pg_class finds a relation whose name was typed without quotes or in another case.
// 3. If every reading fails, the error gets a hint about curly quotes or a lookalike column name.
// 4. The public function tries the readings in turn, and picks the error to report.
#include "pg/parsing/lenient_parse.h"

#include <algorithm>
#include <cassert>
#include <cctype>
#include <cstdint>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/backend/postgres.h"
#include "pg/backend/subtransaction.h"
#include "pg/parsing/typed_text.h"
#include "pg/printing/names.h"
#include "pg/trees/nodes.h"
#include "pg/values/unicode.h"

namespace infine::pg {
namespace {

// Each of the *_length functions returns the length of the token that `sql` starts with. For an
// unterminated token, the result may exceed the size of `sql`.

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
    assert(!sql.empty());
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

// Cuts the SQL into words, quoted names, literals, comments and single other characters.
// PostgreSQL's scanner cannot do this, since it takes non-ASCII spaces for letters.
std::vector<std::string_view> tokens_of(std::string_view sql) {
    std::vector<std::string_view> tokens;
    while (!sql.empty()) {
        const std::size_t space = unusual_space_at(sql);
        tokens.push_back(sql.substr(0, space > 0 ? space : token_length(sql)));
        sql.remove_prefix(tokens.back().size());
    }
    return tokens;
}

// Returns the SQL with a plain space for each no-break or other unusual space, except in literals,
// quoted names and comments. Each character keeps its position.
std::string with_plain_spaces(std::string_view sql) {
    std::string plain;
    for (const std::string_view token : tokens_of(sql)) {
        plain += unusual_space_at(token) > 0 ? " " : token;
    }
    return plain;
}

// A longer text cannot name a relation: quoting at most doubles the schema's name and the table's,
// and the rest of the limit leaves room for spaces.
constexpr std::size_t kMaxTextBytes = std::size_t{5} * NAMEDATALEN;

struct CatalogRelation {
    Oid relation;
    Oid schema;
    NameData name;
};

// This function scans pg_class, since no index ignores letter case. Call it inside guarded().
List* list_tables_and_views() {
    List* listed = NIL;
    ::Relation catalog = table_open(RelationRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, nullptr, 0, nullptr);
    while (HeapTuple tuple = systable_getnext(scan)) {
        const auto* row = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
        if (row->relkind == RELKIND_RELATION || row->relkind == RELKIND_PARTITIONED_TABLE ||
            row->relkind == RELKIND_VIEW || row->relkind == RELKIND_MATVIEW ||
            row->relkind == RELKIND_FOREIGN_TABLE) {
            auto* entry = static_cast<CatalogRelation*>(palloc(sizeof(CatalogRelation)));
            *entry = {row->oid, row->relnamespace, row->relname};
            listed = lappend(listed, entry);
        }
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return listed;
}

// Returns the names of the relations that match one of the readings after folded().
std::vector<DottedName> similar_names(std::vector<DottedName> readings) {
    for (DottedName& reading : readings) {
        reading = folded(reading);
    }
    std::vector<DottedName> similar;
    List* all = guarded(list_tables_and_views);
    for (const CatalogRelation* listed : elements<CatalogRelation>(all)) {
        check_for_interrupts();
        const std::string name = NameStr(listed->name);
        const std::string folded_name = folded(name);
        if (std::ranges::count(readings, DottedName{folded_name}) > 0 &&
            guarded([&] { return RelationIsVisible(listed->relation); })) {
            similar.push_back({name});
        } else if (readings.back().size() == 2 && readings.back()[1] == folded_name) {
            const char* schema =
                guarded([&] { return get_namespace_name_or_temp(listed->schema); });
            if (schema != nullptr && folded(schema) == readings.back()[0]) {
                similar.push_back({schema, name});
            }
        }
    }
    list_free_deep(all);
    return similar;
}

std::string name_as_sql(DottedName name) {
    std::ranges::transform(name, name.begin(), identifier);
    return separated(name, ".");
}

// Returns the SQL name of the table or view that `text` names without the quotes or the letter case
// that SQL needs. A text that fits several relations equally well is refused.
std::optional<std::string> find_relation_leniently(const std::string& text) {
    if (text.size() > kMaxTextBytes) {
        return std::nullopt;
    }
    std::vector<DottedName> readings = readings_of_name(text);
    readings.insert(readings.begin(), DottedName{text});
    const std::vector<DottedName> similar = similar_names(readings);
    if (const auto exact = std::ranges::find_first_of(readings, similar); exact != readings.end()) {
        return name_as_sql(*exact);
    }
    std::vector<std::string> names(similar.size());
    std::ranges::transform(similar, names.begin(), name_as_sql);
    if (names.size() > 1) {
        std::ranges::sort(names);
        refuse(ERRCODE_AMBIGUOUS_ALIAS, "relation name \"" + text + "\" is ambiguous",
               "Use " + separated(names, " or ") + '.');
    }
    return names.empty() ? std::nullopt : std::optional(names.front());
}

struct Advice {
    std::string detail;
    std::string hint;
};

bool is_bare_word(std::string_view token) {
    return IS_HIGHBIT_SET(token.front()) || token.front() == '_' ||
           (std::isalpha(token.front()) != 0 && token.find('\'') == std::string_view::npos);
}

// Returns the identifier that PostgreSQL reads in the token, or an empty string.
std::string name_in(std::string_view token) {
    if (token.starts_with('"')) {
        return readings_of_name(token).back().front();
    }
    return !is_bare_word(token) ? "" : guarded([&] {
        return downcase_truncate_identifier(token.data(), int(token.size()), false);
    });
}

// Returns every relation that some name in the query could stand for.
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

// Quotes the name, with Unicode escapes beyond ASCII if the database's encoding supports them.
std::string with_escapes(const std::string& name) {
    const std::u32string points = code_points_of(name);
    if (is_ascii(name) || GetDatabaseEncoding() == PG_SQL_ASCII ||
        std::ranges::any_of(points, is_invalid_byte)) {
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

// Describes how two names differ invisibly. Returns nothing if they differ only in letter case.
std::optional<std::string> invisible_difference(const std::string& column,
                                                const std::string& typed) {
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

// PostgreSQL's message writes a missing column as "name", or as table.name followed by a space.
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
                                            ? invisible_difference(column, typed)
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
    const auto causes_error = [&](std::string_view token) {
        check_for_interrupts();
        const std::u32string points = is_bare_word(token) ? code_points_of(token) : U"";
        return !points.empty() &&
               (is_curly_quote(points.front()) || is_curly_quote(points.back())) &&
               (error.sqlerrcode == ERRCODE_SYNTAX_ERROR ||
                std::string_view(error.message).find(name_in(token)) != std::string_view::npos);
    };
    if (std::ranges::none_of(tokens, causes_error)) {
        return std::nullopt;
    }
    return Advice{"The query has curly quotes, which SQL takes for letters.",
                  "Use straight quotes: \" around a name, and ' around a string."};
}

// Gives the error a detail and a hint if its cause is curly quotes, or a column whose name only
// looks like the one in the query. The error's subtransaction must have been rolled back.
void explain_lookalike_characters(const std::string& sql, ErrorData& error) {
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

// Not only syntax errors qualify: a table name such as Release Notes parses as another statement.
bool allows_another_reading(const ErrorData& error) {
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
        if (!allows_another_reading(*error.data())) {
            throw;
        }
        return {.parsed = std::nullopt, .error = error.data()};
    }
    return outcome;
}

std::optional<std::string> relation_named_by(const std::string& text) {
    std::optional<std::string> name = find_relation_leniently(text);
    if (std::string shorter = trimmed(text); !name && shorter.ends_with(';')) {
        shorter.pop_back();
        name = find_relation_leniently(shorter);
    }
    return name;
}

}  // namespace

ParsedQuery parse_leniently(const std::string& text) {
    Attempt best = attempt(text);
    if (best.parsed) {
        return *std::move(best.parsed);
    }
    if (const std::optional<std::string> name = relation_named_by(text)) {
        return parse_query(*name);
    }

    const std::string plain = with_plain_spaces(text);
    if (plain != text) {
        // The error for the plain text replaces the first, which may only be about an unusual
        // space.
        best = attempt(plain);
        if (best.parsed) {
            return *std::move(best.parsed);
        }
    }

    Attempt from = attempt(plain, "SELECT * FROM ");
    if (from.parsed) {
        return *std::move(from.parsed);
    }
    // Any two words after FROM parse as a table and its alias, so a missing relation in so short a
    // text does not show that this reading is the intended one.
    const bool is_coincidence = failed_at(*from.error) == FailedAt::kRelations &&
                                std::ranges::count(trimmed(plain), ' ') < 2;
    const bool got_further = failed_at(*from.error) > failed_at(*best.error) && !is_coincidence;
    ErrorData* error = got_further ? from.error : best.error;
    explain_lookalike_characters(plain, *error);
    throw PgError(error);
}

}  // namespace infine::pg
