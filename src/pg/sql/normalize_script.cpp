// Writes the script of infine_normalize, from the entities and the table chosen for each.
//
// The script runs the query once into a staging table. It then creates and fills the tables in
// reverse order, so that a referenced table exists before its foreign key, drops the staging table,
// and creates a view that joins the tables into the original result. Table 0 is the fact table. A
// surrogate key is the dense_rank() of the natural key over all staging rows, so every table
// computes the same numbers without a join.

#include "pg/sql/normalize_script.h"

#include <cassert>
#include <set>

#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

using Lines = std::vector<std::string>;

constexpr auto kSystemColumns =
    std::to_array<const char*>({"tableoid", "cmax", "xmax", "cmin", "xmin", "ctid"});

std::string without_id_suffix(const std::string& name) {
    for (const std::string_view suffix : {"_id", "_key", "_code"}) {
        if (name.size() > suffix.size() && name.ends_with(suffix)) {
            return name.substr(0, name.size() - suffix.size());
        }
    }
    return name;
}

// A line break in a name would end the comment.
std::string comment_line(std::string text) {
    std::ranges::replace_if(
        text, [](char next) { return next == '\n' || next == '\r'; }, ' ');
    return "-- " + text + "\n";
}

// A table's name must also be free among the schema's types, for its row type.
bool is_taken_in(Oid schema, const std::string& name) {
    return OidIsValid(schema) && guarded([&] {
               return OidIsValid(get_relname_relid(name.c_str(), schema)) ||
                      SearchSysCacheExists2(TYPENAMENSP, CStringGetDatum(name.c_str()),
                                            ObjectIdGetDatum(schema));
           });
}

// Returns the equality operator of the type's primary keys, qualified if another "=" may hide it.
std::string equality_of(Oid type) {
    return guarded([&]() -> const char* {
        const Oid equality = lookup_type_cache(getBaseType(type), TYPECACHE_EQ_OPR)->eq_opr;
        const char* name = get_opname(equality);
        List* unqualified = list_make1(makeString(pstrdup(name)));
        HeapTuple found = oper(nullptr, unqualified, type, type, true, -1);
        const bool is_meant = found != nullptr && oprid(found) == equality;
        if (found != nullptr) {
            ReleaseSysCache(found);
        }
        HeapTuple row = SearchSysCache1(OPEROID, ObjectIdGetDatum(equality));
        const Oid schema = reinterpret_cast<Form_pg_operator>(GETSTRUCT(row))->oprnamespace;
        ReleaseSysCache(row);
        return is_meant && schema == PG_CATALOG_NAMESPACE
                   ? name
                   : psprintf("OPERATOR(%s.%s)", quote_identifier(get_namespace_name(schema)),
                              name);
    });
}

class ScriptWriter {
  public:
    ScriptWriter(const AnalysedQuery& query, const std::vector<StoredColumn>& stored,
                 const EntityModel& model, const std::vector<NormalTable>& tables,
                 const std::string& schema)
        : query_(query),
          stored_(stored),
          model_(model),
          tables_(tables),
          existing_schema_(guarded([&] { return get_namespace_oid(schema.c_str(), true); })),
          schema_(identifier(schema)) {
        DistinctNames relations;
        DistinctNames columns;
        const auto free_name = [&](const std::string& wanted) {
            std::string name = relations.claim(wanted);
            while (is_taken_in(existing_schema_, name)) {
                name = relations.claim(wanted);
            }
            return identifier(name);
        };
        view_ = identifier(relations.claim("result"));
        std::ranges::for_each(kSystemColumns, [&](const char* name) { columns.claim(name); });
        for (const Output& output : query.plan().outputs) {
            columns_.push_back(identifier(columns.claim(output.name)));
        }
        for (const std::string& name : entity_names(query, model)) {
            names_.push_back(tables[names_.size()].is_stored ? free_name(name) : "");
            surrogates_.push_back(identifier(columns.claim(name + "_no")));
        }
        staging_ = schema_ + "." + free_name("staging");
    }

    std::string script() const {
        assert(tables_.size() == model_.entities.size() && stored_.size() == columns_.size());
        // Even with IF NOT EXISTS, CREATE SCHEMA needs the CREATE privilege on the database.
        Lines parts{OidIsValid(existing_schema_)
                        ? comment_line("The tables go into the existing schema " + schema_ + ".")
                        : "CREATE SCHEMA IF NOT EXISTS " + schema_ + ";\n",
                    staging()};
        for (std::size_t index = tables_.size(); index-- > 0;) {
            check_for_interrupts();
            if (tables_[index].is_stored) {
                parts.push_back(placement_comments(index) + create_table_sql(index) +
                                comment(index) + insert_sql(index));
            }
        }
        parts.push_back("DROP TABLE " + staging_ + ";\n");
        parts.push_back(view());
        return separated(parts, "\n");
    }

  private:
    std::string table(std::size_t index) const { return schema_ + "." + names_[index]; }

    Lines names_of(Positions outputs) const {
        Lines names;
        for (const Position output : outputs) {
            names.push_back(columns_[output]);
        }
        return names;
    }

    std::string definition(Position column) const {
        return columns_[column] + " " + stored_[column].declaration();
    }

    Lines primary_key(std::size_t index) const {
        return tables_[index].has_surrogate ? Lines{surrogates_[index]}
                                            : names_of(tables_[index].key);
    }

    // Returns SQL that tests whether a staging row has a NULL in the table's key or, without
    // `has_null`, has none.
    std::string key_test(std::size_t index, bool has_null) const {
        Lines tests;
        for (const Position column : tables_[index].key) {
            tests.push_back(stored_[column].null_test(columns_[column], has_null));
        }
        return separated(tests, has_null ? " OR " : " AND ");
    }

    // Returns the tables whose surrogate keys this table stores: itself, and the tables that it
    // references.
    std::vector<std::size_t> surrogates_in(std::size_t index) const {
        std::vector<std::size_t> found;
        for (std::size_t other = index; other < tables_.size(); ++other) {
            if (tables_[other].is_stored && tables_[other].has_surrogate &&
                (other == index || tables_[other].referrer == index)) {
                found.push_back(other);
            }
        }
        return found;
    }

    // Returns the columns that the table fills only in the rows where another table's key is NULL.
    std::vector<Position> partial_columns(std::size_t index) const {
        std::vector<Position> found;
        for (std::size_t other = 1; index == 0 && other < tables_.size(); ++other) {
            std::ranges::copy(tables_[other].set_without_key, std::back_inserter(found));
        }
        return found;
    }

    std::string staging() const {
        Lines definitions;
        Lines aliases;
        Lines values;
        std::string notes;
        for (Position at = 0; at < Position(columns_.size()); ++at) {
            aliases.push_back("c" + std::to_string(at + 1));
            values.push_back(stored_[at].converted(aliases.back()));
            definitions.push_back(definition(at));
            if (stored_[at].type().type != stored_[at].source().type) {
                notes +=
                    comment_line(columns_[at] + " is stored as " + stored_[at].type_name() +
                                 ", because a table cannot keep its values under their own type.");
            }
        }
        return notes +
               "-- The query runs once, into a table that is dropped below.\nCREATE UNLOGGED "
               "TABLE " +
               staging_ + " (\n    " + separated(definitions, ",\n    ") + "\n);\nINSERT INTO " +
               staging_ + "\nSELECT " + separated(values, ", ") + "\nFROM (SELECT * FROM " +
               query_.display(query_.plan().as_written, Qualification::kAlways) + ") " +
               alias_sql("q", aliases) + ";\n";
    }

    // Returns SQL comments that say why the table has columns of other entities.
    std::string placement_comments(std::size_t index) const {
        std::string lines;
        for (Position column = 0; column < Position(columns_.size()); ++column) {
            const auto coarser = std::ranges::find_if(tables_, [&](const NormalTable& other) {
                return has_position(other.varying, column);
            });
            if (coarser != tables_.end() && table_storing(tables_, column) == index) {
                const std::string key = separated(names_of(coarser->key), ", ");
                lines += comment_line(columns_[column] + " stays here, because its values" +
                                      (key.empty() ? "" : " for one value of " + key) +
                                      " are equal but not identical.");
            }
        }
        for (const Position column : partial_columns(index)) {
            const std::size_t home = table_storing(tables_, column);
            lines += comment_line(columns_[column] + " is filled here only where " +
                                  key_test(home, true) + ", because " + names_[home] +
                                  " has no row for that.");
        }
        return lines;
    }

    std::string create_table_sql(std::size_t index) const {
        Lines lines;
        for (const std::size_t owner : surrogates_in(index)) {
            const bool is_nullable = owner != index && tables_[owner].is_optional;
            lines.push_back(surrogates_[owner] + (is_nullable ? " bigint" : " bigint NOT NULL"));
        }
        for (const Position column : tables_[index].columns) {
            lines.push_back(definition(column));
        }
        for (const Position column : partial_columns(index)) {
            lines.push_back(definition(column));
        }
        lines.push_back("PRIMARY KEY (" + separated(primary_key(index), ", ") + ")");
        for (std::size_t other = index + 1; other < tables_.size(); ++other) {
            if (tables_[other].is_stored && tables_[other].referrer == index) {
                lines.push_back("FOREIGN KEY (" + separated(primary_key(other), ", ") +
                                ") REFERENCES " + table(other));
            }
        }
        return "CREATE TABLE " + table(index) + " (\n    " + separated(lines, ",\n    ") + "\n);\n";
    }

    std::string comment(std::size_t index) const {
        const Entity& entity = model_.entities[index];
        const NormalTable& own = tables_[index];
        const std::uint64_t moved = std::ranges::count_if(
            entity.columns, [&](Position column) { return !has_position(own.varying, column); });
        return "COMMENT ON TABLE " + table(index) + " IS 'saves " +
               std::to_string((model_.row_count - entity.rows) * moved) + " repeated cells';\n";
    }

    std::string surrogate_sql(std::size_t index) const {
        if (index == 0) {
            return "pg_catalog.row_number() OVER ()";
        }
        Lines order;
        for (const Position column : tables_[index].key) {
            order.push_back(stored_[column].sort_key(columns_[column]));
        }
        const std::string rank = "pg_catalog.dense_rank() OVER (" +
                                 (order.empty() ? "" : "ORDER BY " + separated(order, ", ")) + ")";
        return tables_[index].is_optional
                   ? "CASE WHEN " + key_test(index, false) + " THEN " + rank + " END"
                   : rank;
    }

    std::string insert_sql(std::size_t index) const {
        Lines values;
        for (const std::size_t owner : surrogates_in(index)) {
            values.push_back(surrogate_sql(owner) + " AS " + surrogates_[owner]);
        }
        std::string from = staging_;
        if (tables_[index].is_optional) {
            // Surrogates are numbered before the WHERE drops rows, so all tables get equal numbers.
            if (!values.empty()) {
                from = "(SELECT " + separated(values, ", ") + ", * FROM " + from + ") numbered";
                std::ranges::transform(surrogates_in(index), values.begin(),
                                       [&](std::size_t owner) { return surrogates_[owner]; });
            }
            from += "\nWHERE " + key_test(index, false);
        }
        std::ranges::copy(names_of(tables_[index].columns), std::back_inserter(values));
        for (const Position column : partial_columns(index)) {
            values.push_back("CASE WHEN " + key_test(table_storing(tables_, column), true) +
                             " THEN " + columns_[column] + " END");
        }
        const std::string once =
            index == 0 ? "" : "DISTINCT ON (" + separated(primary_key(index), ", ") + ") ";
        return "INSERT INTO " + table(index) + "\nSELECT " + once + separated(values, ", ") +
               "\nFROM " + from + ";\n";
    }

    std::string join(std::size_t index) const {
        const NormalTable& own = tables_[index];
        if (!own.referrer) {
            return "\nCROSS JOIN " + table(index);
        }
        Lines matches;
        const Lines key = primary_key(index);
        for (std::size_t part = 0; part < key.size(); ++part) {
            const Oid type = own.has_surrogate ? INT8OID : stored_[own.key[part]].type().type;
            matches.push_back(names_[index] + "." + key[part] + " " + equality_of(type) + " " +
                              names_[*own.referrer] + "." + key[part]);
        }
        return (own.is_optional ? "\nLEFT JOIN " : "\nJOIN ") + table(index) + " ON " +
               separated(matches, " AND ");
    }

    std::string view() const {
        DistinctNames distinct;
        Lines values;
        for (Position column = 0; column < Position(columns_.size()); ++column) {
            const std::size_t home = table_storing(tables_, column);
            const std::string name = identifier(distinct.claim(query_.plan().outputs[column].name));
            const std::string value = names_.at(home) + "." + columns_[column];
            if (has_position(tables_[home].set_without_key, column)) {
                values.push_back("COALESCE(" + value + ", " + names_[0] + "." + columns_[column] +
                                 ") AS " + name);
            } else {
                values.push_back(name == columns_[column] ? value : value + " AS " + name);
            }
        }
        std::string from = table(0);
        for (std::size_t index = 1; index < tables_.size(); ++index) {
            from += tables_[index].is_stored ? join(index) : "";
        }
        return "CREATE VIEW " + schema_ + "." + view_ + " AS\nSELECT " +
               separated(values, ",\n       ") + "\nFROM " + from + ";\n";
    }

    const AnalysedQuery& query_;
    const std::vector<StoredColumn>& stored_;
    const EntityModel& model_;
    const std::vector<NormalTable>& tables_;
    Oid existing_schema_;
    // All the names below are quoted for SQL.
    std::string schema_;
    std::string view_;
    std::string staging_;
    Lines columns_;
    Lines names_;
    Lines surrogates_;
};

}  // namespace

std::vector<std::string> entity_names(const AnalysedQuery& query, const EntityModel& model) {
    std::vector<std::string> names;
    std::set<StepId> named_steps;
    for (const Entity& entity : model.entities) {
        const bool is_constants = !names.empty() && entity.key == Key();
        // The first entity that starts at a table is the finest there, so it takes the table's
        // name.
        if (!is_constants && query.plan().steps[entity.step].op == Operator::kTable &&
            named_steps.insert(entity.step).second) {
            names.push_back(query.name_of_step(entity.step));
            continue;
        }
        Lines parts;
        for (const Position column : entity.key.value_or(Key())) {
            parts.push_back(without_id_suffix(query.plan().outputs[column].name));
        }
        names.push_back(!parts.empty() ? separated(parts, "_")
                                       : (is_constants ? "constants" : "facts"));
    }
    return names;
}

std::string normalize_script(const AnalysedQuery& query, const std::vector<StoredColumn>& columns,
                             const EntityModel& model, const std::vector<NormalTable>& tables,
                             const std::string& schema) {
    return ScriptWriter(query, columns, model, tables, schema).script();
}

}  // namespace infine::pg
