#include "pg/call/storage_checks.h"

#include "core/runtime/errors.h"
#include "pg/backend/fence.h"
#include "pg/sql/grouping_keys.h"
#include "pg/values/exact_values.h"

namespace infine::pg {
namespace {

// A B-tree entry has room for a third of a page. The rest is a margin for headers and alignment.
constexpr std::int64_t kMostKeyBytes = BLCKSZ / 4;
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

}  // namespace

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
    return key.size() <= INDEX_MAX_KEYS && bytes <= kMostKeyBytes;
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

std::vector<Position> SqlStorageChecks::set_without(Positions key, Positions columns) {
    return true_somewhere(
        columns, [](Position at) { return is_not_null(output_alias(at)); }, key,
        "WHERE NOT (" + key_is_set(key) + ")");
}

}  // namespace infine::pg
