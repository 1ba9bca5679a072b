// infine_normalize writes a script that stores a query's result without redundancy. It finds the
// entities in memory, chooses a table for each, asks the database which types and keys can hold the
// values, and passes all this to normalize_script().
#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "core/questions/schema.h"
#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/backend/postgres.h"
#include "pg/call/arguments.h"
#include "pg/call/call.h"
#include "pg/call/sql_function.h"
#include "pg/parsing/typed_text.h"
#include "pg/printing/names.h"
#include "pg/sql/grouping_keys.h"
#include "pg/sql/normalize_script.h"
#include "pg/sql/stored_column.h"
#include "pg/values/exact_values.h"

namespace infine::pg {
namespace {

// All of pg_namespace is scanned, because its index cannot find a name in another letter case. Call
// this function inside guarded().
List* list_schema_names() {
    List* names = NIL;
    ::Relation catalog = table_open(NamespaceRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, nullptr, 0, nullptr);
    while (HeapTuple tuple = systable_getnext(scan)) {
        const auto* row = reinterpret_cast<Form_pg_namespace>(GETSTRUCT(tuple));
        names = lappend(names, pstrdup(NameStr(row->nspname)));
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return names;
}

std::vector<std::string> schemas_like(const std::string& name) {
    const std::string wanted = folded(name);
    std::vector<std::string> similar;
    List* all = guarded(list_schema_names);
    for (const char* schema : elements<char>(all)) {
        check_for_interrupts();
        if (folded(schema) == wanted) {
            similar.emplace_back(schema);
        }
    }
    list_free_deep(all);
    return similar;
}

// SQL folds the letters of an identifier. Any other name could only be written in quotes.
std::string name_of_new_schema(const std::string& name) {
    const auto is_of_identifier = [](char next) {
        return IS_HIGHBIT_SET(next) || std::isalnum(next) != 0 || next == '_' || next == '$';
    };
    if (!std::ranges::all_of(name, is_of_identifier)) {
        return name;
    }
    return guarded([&] { return downcase_identifier(name.c_str(), name.size(), false, false); });
}

std::string schema_called(const std::string& text) {
    const std::string name = trimmed(text);
    if (const DottedName parts = readings_of_name(text).back();
        parts.size() == 1 && parts.front() != name) {
        return parts.front();
    }
    std::vector<std::string> similar = schemas_like(name);
    for (const std::string& exact : {text, name}) {
        if (std::ranges::count(similar, exact) > 0) {
            return exact;
        }
    }
    if (similar.size() > 1) {
        std::ranges::sort(similar);
        std::ranges::transform(similar, similar.begin(), identifier);
        refuse(ERRCODE_AMBIGUOUS_ALIAS, "schema name \"" + text + "\" is ambiguous",
               "Use " + separated(similar, " or ") + '.');
    }
    return similar.empty() ? name_of_new_schema(name) : similar.front();
}

// Returns the name of the schema that an argument means, which need not exist. A name in double
// quotes is exact. Any other name finds an existing schema in any letter case, or is folded as SQL
// would fold it.
std::string schema_argument(FunctionCallInfo fcinfo, int index) {
    const std::string hint = "Give the name of the schema for the new tables.";
    if (PG_ARGISNULL(index)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "schema must not be null", hint);
    }
    std::string schema = schema_called(text_argument(fcinfo, index));
    if (schema.empty()) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE, "schema must not be empty", hint);
    }
    if (schema.size() >= NAMEDATALEN) {
        refuse(ERRCODE_NAME_TOO_LONG, "schema name is too long",
               "Give a name of at most " + std::to_string(NAMEDATALEN - 1) + " bytes.");
    }
    if (schema.starts_with("pg_")) {
        refuse(ERRCODE_RESERVED_NAME, "unacceptable schema name \"" + schema + '"',
               "Choose a name that does not begin with \"pg_\".");
    }
    return schema;
}

// SqlStorageChecks asks the database what a result's codes cannot tell about storing it. Equal
// values share a code, though they may differ in length and in how they print.
class SqlStorageChecks final : public StorageChecks {
  public:
    // Chooses for each output a type under which all its values can be restored from a dump.
    explicit SqlStorageChecks(Call& call);

    const std::vector<StoredColumn>& columns() const { return columns_; }
    // Relaxes the column's type until it takes a NULL.
    void allow_null(Position column);

    bool has_nulls(Position column) override { return has_nulls_[column]; }
    bool can_be_indexed(Positions key) override;
    bool keeps_equality(Position column) override { return columns_[column].keeps_equality(); }
    std::vector<Position> varying_within(Positions key, Positions columns) override;
    std::vector<Position> non_null_where_key_is_null(Positions key, Positions columns) override;

  private:
    using Expression = std::function<std::string(Position)>;

    // Returns, for each column, the maximum of an integer expression, or 0 if there is none. The
    // expression may use the `key` columns too, and `clauses` follow FROM.
    std::vector<std::int32_t> maxima(Positions columns, const Expression& expression,
                                     Positions key = {}, const std::string& clauses = {});
    std::vector<Position> true_somewhere(Positions columns, const Expression& condition,
                                         Positions key, const std::string& clauses);
    bool can_be_restored(Position column);

    Call& call_;
    std::vector<StoredColumn> columns_;
    std::vector<bool> has_nulls_;
};

// A B-tree entry has room for a third of a page. The rest is a margin for headers and alignment.
constexpr std::int64_t kMaxKeyBytes = BLCKSZ / 4;
// A window's input and output must both fit in one select list.
constexpr std::size_t kColumnsPerStatement = 500;

class IntegersSink final : public RowSink {
  public:
    void begin(TupleDesc columns, double /*expected_rows*/) override {
        values.assign(columns->natts, 0);
    }

    bool accept(TupleTableSlot* row) override {
        slot_getallattrs(row);
        for (std::size_t at = 0; at < values.size(); ++at) {
            values[at] = row->tts_isnull[at] ? 0 : DatumGetInt32(row->tts_values[at]);
        }
        return true;
    }

    std::vector<std::int32_t> values;
};

std::string output_alias(Position column) {
    return "c" + std::to_string(column + 1);
}

std::string as_integer(const std::string& condition) {
    return "CASE WHEN " + condition + " THEN 1 ELSE 0 END";
}

std::string key_is_set(Positions key) {
    std::vector<std::string> tests;
    for (const Position column : key) {
        tests.push_back(is_not_null(output_alias(column)));
    }
    return tests.empty() ? "true" : separated(tests, " AND ");
}

SqlStorageChecks::SqlStorageChecks(Call& call) : call_(call) {
    for (const ColumnType type : call.output_types()) {
        columns_.emplace_back(type);
    }
    const std::vector<Position> all = PlanIndex(call.plan()).all_outputs();
    const auto is_null = [](Position at) {
        return as_integer("NOT " + is_not_null(output_alias(at)));
    };
    for (const std::int32_t found : maxima(all, is_null)) {
        has_nulls_.push_back(found > 0);
    }
    for (const Position column : all) {
        while (columns_[column].has_constraints() && !can_be_restored(column)) {
            columns_[column].relax();
        }
    }
}

std::vector<std::int32_t> SqlStorageChecks::maxima(Positions columns, const Expression& expression,
                                                   Positions key, const std::string& clauses) {
    const Plan& plan = call_.plan();
    std::vector<std::int32_t> found;
    while (found.size() < columns.size()) {
        const Positions rest = columns.subspan(found.size());
        std::set<Position> read(key.begin(), key.end());
        std::vector<std::string> values;
        std::vector<std::string> aggregates;
        for (const Position column : rest.first(std::min(rest.size(), kColumnsPerStatement))) {
            read.insert(column);
            values.push_back(expression(column) + " AS " + output_alias(column));
            aggregates.push_back("pg_catalog.max(" + output_alias(column) + ")");
        }
        ColumnList ids;
        std::vector<std::string> aliases;
        for (const Position column : read) {
            ids.push_back(plan.outputs[column].as_written);
            aliases.push_back(output_alias(column));
        }
        GeneratedQuery query = call_.query().select(plan.as_written, ids);
        query.sql = "SELECT " + separated(aggregates, ", ") + " FROM (SELECT " +
                    separated(values, ", ") + " FROM (" + query.sql + "\n) " +
                    alias_sql("result", aliases) + " " + clauses + ") checked";
        query.expected_rows = 1;
        IntegersSink sink;
        call_.runner().run(query, sink);
        found.insert(found.end(), sink.values.begin(), sink.values.end());
    }
    return found;
}

std::vector<Position> SqlStorageChecks::true_somewhere(Positions columns,
                                                       const Expression& condition, Positions key,
                                                       const std::string& clauses) {
    const std::vector<std::int32_t> answers = maxima(
        columns, [&](Position at) { return as_integer(condition(at)); }, key, clauses);
    std::vector<Position> found;
    for (std::size_t index = 0; index < columns.size(); ++index) {
        if (answers[index] > 0) {
            found.push_back(columns[index]);
        }
    }
    return found;
}

// A restore reads each value from its text, which checks every domain in it.
bool SqlStorageChecks::can_be_restored(Position column) {
    const auto read_back = [&](Position at) {
        return is_not_null("CAST(" + printed_sql(output_alias(at)) + " AS " +
                           columns_[at].type_name() + ")");
    };
    try {
        true_somewhere({&column, 1}, read_back, {}, {});
        return true;
    } catch (const ReadError&) {
        return false;
    }
}

void SqlStorageChecks::allow_null(Position column) {
    StoredColumn& stored = columns_[column];
    try {
        if (stored.has_constraints()) {
            const std::string null = "CAST(NULL AS " + stored.type_name() + ")";
            ScalarSink sink;
            call_.runner().run({"SELECT " + is_not_null(null), {}}, sink);
        }
    } catch (const ReadError&) {
        stored.relax();
    }
}

bool SqlStorageChecks::can_be_indexed(Positions key) {
    std::int64_t bytes = 0;
    std::vector<Position> of_any_length;
    for (const Position column : key) {
        const ColumnType type = columns_[column].type();
        if (call_.plan().outputs[column].category == TypeCategory::kOther ||
            !GroupingKey(type).is_the_value()) {
            return false;
        }
        if (const int length = guarded([&] { return get_typlen(type.type); }); length > 0) {
            bytes += length;
        } else {
            of_any_length.push_back(column);
        }
    }
    const auto length_of = [](Position at) {
        return "pg_catalog.octet_length(pg_catalog.concat(" + output_alias(at) + "))";
    };
    for (const std::int32_t longest : maxima(of_any_length, length_of)) {
        bytes += longest;
    }
    return key.size() <= INDEX_MAX_KEYS && bytes <= kMaxKeyBytes;
}

std::vector<Position> SqlStorageChecks::varying_within(Positions key, Positions columns) {
    std::vector<Position> loose(columns.begin(), columns.end());
    std::erase_if(loose, [&](Position at) { return !has_loose_equality(columns_[at].source()); });
    std::vector<std::string> parts;
    for (const Position at : key) {
        parts.push_back(columns_[at].sort_key(columns_[at].as_stored(output_alias(at))));
    }
    // The bytes are compared, because settings can make different values print alike.
    const auto differs = [&](Position at) {
        const std::string value = columns_[at].converted(output_alias(at));
        return "pg_catalog.record_image_ne(ROW(" + value + "), ROW(pg_catalog.first_value(" +
               value + ") OVER same_key))";
    };
    return true_somewhere(loose, differs, key,
                          "WHERE " + key_is_set(key) + " WINDOW same_key AS (" +
                              (key.empty() ? "" : "PARTITION BY " + separated(parts, ", ")) + ")");
}

std::vector<Position> SqlStorageChecks::non_null_where_key_is_null(Positions key,
                                                                   Positions columns) {
    return true_somewhere(
        columns, [](Position at) { return is_not_null(output_alias(at)); }, key,
        "WHERE NOT (" + key_is_set(key) + ")");
}

struct NormalizeArgument {
    enum Index : std::uint8_t { kQuery, kSchema, kNulls };
};

std::string normalize(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_for_all_steps(fcinfo, NormalizeArgument::kQuery, NormalizeArgument::kNulls);
    const std::string schema = schema_argument(fcinfo, NormalizeArgument::kSchema);
    Call call(arguments);
    const EntityModel model = with_referrers_first(call.entities_in_memory());
    SqlStorageChecks checks(call);
    const std::vector<NormalTable> tables = normal_tables(model, checks);
    // The fact table has these columns too, and leaves them NULL wherever the key is set.
    for (const NormalTable& table : tables) {
        std::ranges::for_each(table.set_without_key, [&](Position at) { checks.allow_null(at); });
    }
    call.close();
    return normalize_script(call.query(), checks.columns(), model, tables, schema);
}

}  // namespace

INFINE_SQL_FUNCTION(infine_normalize, normalize)

}  // namespace infine::pg
