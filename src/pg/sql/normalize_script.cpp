#include "pg/sql/normalize_script.h"

#include <set>

#include "pg/printing/hidden_types.h"
#include "pg/sql/grouping_keys.h"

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

// A table cannot store an anonymous record, nor can a script name a hidden type.
bool is_stored_as_text(Oid type) {
    return guarded([&] { return get_typtype(type) == TYPTYPE_PSEUDO || is_hidden_type(type); });
}

std::string declaration_of(ColumnType column) {
    return guarded([&] {
        const char* type = format_type_extended(
            column.type, column.typmod, FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
        return OidIsValid(column.collation) && column.collation != get_typcollation(column.type)
                   ? psprintf("%s COLLATE %s", type, generate_collation_name(column.collation))
                   : type;
    });
}

// The operator that the type's primary keys use, which another "=" may hide.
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
    ScriptWriter(const AnalysedQuery& query, std::vector<ColumnType> types, const Anatomy& anatomy,
                 NullRule nulls, const std::string& schema)
        : query_(query),
          types_(std::move(types)),
          anatomy_(anatomy),
          tables_(normal_tables(anatomy, query.plan().outputs, nulls)),
          schema_(identifier(schema)) {
        DistinctNames relations;
        DistinctNames columns;
        view_ = identifier(relations.claim("result"));
        std::ranges::for_each(kSystemColumns, [&](const char* name) { columns.claim(name); });
        for (const Output& output : query.plan().outputs) {
            columns_.push_back(identifier(columns.claim(output.name)));
        }
        for (const std::string& name : entity_names(query, anatomy)) {
            names_.push_back(identifier(relations.claim(name)));
            surrogates_.push_back(identifier(columns.claim(name + "_no")));
        }
        staging_ = schema_ + "." + identifier(relations.claim("staging"));
    }

    std::string script() {
        Lines parts{"CREATE SCHEMA IF NOT EXISTS " + schema_ + ";\n", staging()};
        for (std::size_t index = tables_.size(); index-- > 0;) {
            checkpoint();
            parts.push_back(creation(index) + comment(index) + filling(index));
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

    Lines primary_key(std::size_t index) const {
        return tables_[index].has_surrogate ? Lines{surrogates_[index]}
                                            : names_of(anatomy_.entities[index].key.value());
    }

    // The table's own surrogate if it has one, and those of its children.
    std::vector<std::size_t> surrogates_in(std::size_t index) const {
        std::vector<std::size_t> found;
        for (std::size_t other = index; other < tables_.size(); ++other) {
            if (tables_[other].has_surrogate &&
                (other == index || tables_[other].parent == index)) {
                found.push_back(other);
            }
        }
        return found;
    }

    // It also changes the types that cannot be stored.
    std::string staging() {
        Lines definitions;
        Lines aliases;
        Lines values;
        for (std::size_t at = 0; at < columns_.size(); ++at) {
            aliases.push_back("c" + std::to_string(at + 1));
            values.push_back(aliases.back());
            if (is_stored_as_text(types_[at].type)) {
                types_[at] = {TEXTOID, DEFAULT_COLLATION_OID};
                values.back() += "::text";
            }
            definitions.push_back(columns_[at] + " " + declaration_of(types_[at]));
        }
        return "-- The query runs once, into a table that is dropped below.\nCREATE UNLOGGED "
               "TABLE " +
               staging_ + " (\n    " + separated(definitions, ",\n    ") + "\n);\nINSERT INTO " +
               staging_ + "\nSELECT " + separated(values, ", ") + "\nFROM (SELECT * FROM " +
               query_.display(query_.plan().as_written, Qualification::kAlways) + ") " +
               alias_sql("q", aliases) + ";\n";
    }

    std::string creation(std::size_t index) const {
        Lines lines;
        for (const std::size_t owner : surrogates_in(index)) {
            lines.push_back(surrogates_[owner] + " bigint NOT NULL");
        }
        for (const Position column : tables_[index].columns) {
            lines.push_back(columns_[column] + " " + declaration_of(types_[column]));
        }
        lines.push_back("PRIMARY KEY (" + separated(primary_key(index), ", ") + ")");
        for (std::size_t child = index + 1; child < tables_.size(); ++child) {
            if (tables_[child].parent == index) {
                lines.push_back("FOREIGN KEY (" + separated(primary_key(child), ", ") +
                                ") REFERENCES " + table(child));
            }
        }
        return "CREATE TABLE " + table(index) + " (\n    " + separated(lines, ",\n    ") + "\n);\n";
    }

    std::string comment(std::size_t index) const {
        const Entity& entity = anatomy_.entities[index];
        const std::uint64_t saved = (anatomy_.row_count - entity.rows) * entity.columns.size();
        return "COMMENT ON TABLE " + table(index) + " IS 'saves " + std::to_string(saved) +
               " repeated cells';\n";
    }

    std::string numbering(std::size_t index) const {
        Lines order;
        for (const Position column : tables_[index].identity) {
            const GroupingKey key(types_[column]);
            order.push_back(key.can_be_sorted() ? key.of(columns_[column])
                                                : columns_[column] + "::text");
        }
        return index == 0 ? "pg_catalog.row_number() OVER ()"
                          : "pg_catalog.dense_rank() OVER (" +
                                (order.empty() ? "" : "ORDER BY " + separated(order, ", ")) + ")";
    }

    std::string filling(std::size_t index) const {
        Lines values;
        for (const std::size_t owner : surrogates_in(index)) {
            values.push_back(numbering(owner) + " AS " + surrogates_[owner]);
        }
        std::ranges::copy(names_of(tables_[index].columns), std::back_inserter(values));
        const std::string once =
            index == 0 ? "" : "DISTINCT ON (" + separated(primary_key(index), ", ") + ") ";
        return "INSERT INTO " + table(index) + "\nSELECT " + once + separated(values, ", ") +
               "\nFROM " + staging_ + ";\n";
    }

    std::string view() const {
        DistinctNames distinct;
        Lines values;
        for (Position column = 0; column < Position(columns_.size()); ++column) {
            const auto home = std::ranges::find_if(tables_, [&](const NormalTable& table) {
                return has_position(table.columns, column);
            });
            const std::string name = identifier(distinct.claim(query_.plan().outputs[column].name));
            values.push_back(names_.at(home - tables_.begin()) + "." + columns_[column] +
                             (name == columns_[column] ? "" : " AS " + name));
        }
        std::string from = table(0);
        for (std::size_t index = 1; index < tables_.size(); ++index) {
            const std::optional<std::size_t> parent = tables_[index].parent;
            Lines matches;
            const Lines key = parent ? primary_key(index) : Lines();
            for (std::size_t part = 0; part < key.size(); ++part) {
                const Oid type = tables_[index].has_surrogate
                                     ? INT8OID
                                     : types_[anatomy_.entities[index].key.value()[part]].type;
                matches.push_back(names_[index] + "." + key[part] + " " + equality_of(type) + " " +
                                  names_[*parent] + "." + key[part]);
            }
            from += parent ? "\nJOIN " + table(index) + " ON " + separated(matches, " AND ")
                           : "\nCROSS JOIN " + table(index);
        }
        return "CREATE VIEW " + schema_ + "." + view_ + " AS\nSELECT " +
               separated(values, ",\n       ") + "\nFROM " + from + ";\n";
    }

    const AnalysedQuery& query_;
    std::vector<ColumnType> types_;
    const Anatomy& anatomy_;
    std::vector<NormalTable> tables_;
    // All of these are quoted.
    std::string schema_;
    std::string view_;
    std::string staging_;
    Lines columns_;
    Lines names_;
    Lines surrogates_;
};

}  // namespace

std::vector<std::string> entity_names(const AnalysedQuery& query, const Anatomy& anatomy) {
    std::vector<std::string> names;
    std::set<StepId> named_steps;
    for (const Entity& entity : anatomy.entities) {
        const bool is_constants = !names.empty() && entity.key == Key();
        // The finest entity of a table is the table itself.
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

std::string normalize_script(const AnalysedQuery& query, const std::vector<ColumnType>& types,
                             const Anatomy& anatomy, NullRule nulls, const std::string& schema) {
    return ScriptWriter(query, types, anatomy, nulls, schema).script();
}

}  // namespace infine::pg
