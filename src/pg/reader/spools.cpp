#include "pg/reader/spools.h"

#include <algorithm>
#include <utility>

#include "core/coding/coded_table.h"
#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/printing/names.h"

namespace infine::pg {
namespace {

std::string column_name(int index) {
    return "c" + std::to_string(index + 1);
}

Tuplestorestate* store_of(EphemeralNamedRelation relation) {
    return static_cast<Tuplestorestate*>(relation->reldata);
}

// It has a NULL for each column that is not read.
std::string copying_sql(const TableRead& read) {
    const int width = guarded([&] {
        ::Relation table = relation_open(read.table, AccessShareLock);
        const int count = RelationGetNumberOfAttributes(table);
        relation_close(table, NoLock);
        return count;
    });
    std::vector<std::string> list;
    for (AttrNumber number = 1; number <= width; ++number) {
        const bool is_read = (read.attributes.contains(number) || read.attributes.contains(0)) &&
                             guarded([&] { return OidIsValid(get_atttype(read.table, number)); });
        list.push_back(
            is_read ? identifier(guarded([&] { return get_attname(read.table, number, false); }))
                    : "NULL");
    }
    const char* schema = guarded([&] { return get_namespace_name(get_rel_namespace(read.table)); });
    return "SELECT " + separated(list, ", ") + (read.includes_children ? " FROM " : " FROM ONLY ") +
           identifier(schema) + "." + identifier(relation_name(read.table));
}

class SpoolSink final : public RowSink {
  public:
    SpoolSink(EphemeralNamedRelation relation, Progress& progress)
        : relation_(relation), progress_(progress), context_(CurrentMemoryContext) {}

    void begin(TupleDesc columns, double /*expected_rows*/) override {
        const MemoryScope scope(context_);
        TupleDesc renamed = guarded([&] { return CreateTupleDescCopy(columns); });
        for (int index = 0; index < renamed->natts; ++index) {
            namestrcpy(&TupleDescAttr(renamed, index)->attname, column_name(index).c_str());
        }
        relation_->md.tupdesc = renamed;
    }

    bool accept(TupleTableSlot* row) override {
        if (++relation_->md.enrtuples > kMaxRowsPerStep) {
            throw LimitExceeded(Limit::kRowsPerStep);
        }
        tuplestore_puttupleslot(store_of(relation_), row);
        ++progress_.rows;
        throttle_.advance(kWorkPerRow);
        return true;
    }

  private:
    static constexpr std::size_t kWorkPerRow = InterruptThrottle::kInterval / 64;

    EphemeralNamedRelation relation_;
    Progress& progress_;
    MemoryContext context_;
    InterruptThrottle throttle_;
};

}  // namespace

Spools::Spools(const std::vector<Spool>& spools, Progress& progress)
    : spools_(spools), progress_(progress), states_(spools.size()) {}

void Spools::fill(std::span<const std::size_t> reads) {
    guarded(check_stack_depth);
    states_.resize(spools_.size());
    for (const std::size_t index : reads) {
        if (!std::exchange(states_[index].is_tried, true)) {
            fill(spools_[index].reads);
            try {
                Statement statement = statement_for(spools_[index]);
                statement.is_partitionwise = spools_[index].is_partitionwise;
                states_[index].relation =
                    keep_rows(spools_[index].name, [&](RowSink& sink) { run(statement, sink); });
            } catch (const ReadError&) {
                continue;
            }
        }
    }
}

void Spools::run(Statement statement, RowSink& sink) {
    statement.copy_of = [this](const TableRead& read) { return copy_of(read); };
    execute(statement, sink);
}

EphemeralNamedRelation Spools::copy_of(const TableRead& read) {
    for (const auto& [known, relation] : table_copies_) {
        if (known.table == read.table && known.includes_children == read.includes_children &&
            (known.attributes.contains(0) ||
             std::ranges::includes(known.attributes, read.attributes))) {
            return relation;
        }
    }
    const std::string name = "infine copy " + std::to_string(table_copies_.size());
    EphemeralNamedRelation relation = keep_rows(name, [&](RowSink& sink) {
        execute({copying_sql(read), {}}, sink);
    });
    relation->md.tupdesc = nullptr;
    relation->md.reliddesc = read.table;
    return table_copies_.emplace_back(read, relation).second;
}

EphemeralNamedRelation Spools::keep_rows(const std::string& name,
                                         const std::function<void(RowSink&)>& fill) {
    // Made outside the statement's subtransaction, whose end would close the temporary file.
    EphemeralNamedRelation relation = guarded([&] {
        auto* made =
            static_cast<EphemeralNamedRelation>(palloc0(sizeof(EphemeralNamedRelationData)));
        made->md.name = pstrdup(name.c_str());
        made->md.enrtype = ENR_NAMED_TUPLESTORE;
        made->reldata = tuplestore_begin_heap(false, false, work_mem);
        return made;
    });
    try {
        SpoolSink sink(relation, progress_);
        fill(sink);
        return relation;
    } catch (const ReadError&) {
        guarded([&] { tuplestore_end(store_of(relation)); });
        throw;
    }
}

Statement Spools::statement_for(const GeneratedQuery& query) {
    states_.resize(spools_.size());
    std::vector<bool> is_read(spools_.size());
    for (const std::size_t index : query.reads) {
        is_read[index] = true;
    }
    for (std::size_t index = spools_.size(); index-- > 0;) {
        if (is_read[index] && states_[index].relation == nullptr) {
            for (const std::size_t lower : spools_[index].reads) {
                is_read[lower] = true;
            }
        }
    }

    Statement statement;
    for (std::size_t index = 0; index < spools_.size(); ++index) {
        if (!is_read[index]) {
            continue;
        }
        if (states_[index].relation != nullptr) {
            statement.relations.push_back(states_[index].relation);
        } else {
            statement.sql += statement.sql.empty() ? "WITH " : ", ";
            statement.sql += with_query(index);
            statement.needs_fixed_order = true;
        }
    }
    statement.sql += query.sql;
    return statement;
}

Statement Spools::statement_for(const Spool& spool) {
    if (spool.reads.empty()) {
        return {spool.sql, {}};
    }
    // The spool may start with a WITH of its own.
    return statement_for(GeneratedQuery{"SELECT * FROM (" + spool.sql + "\n) spool", spool.reads});
}

std::string Spools::with_query(std::size_t index) {
    const Spool& spool = spools_[index];
    std::optional<int>& count = states_[index].column_count;
    if (!count) {
        count = static_cast<int>(column_types(statement_for(spool)).size());
    }
    std::string text = spool.name;
    for (int column = 0; column < *count; ++column) {
        text += (column == 0 ? "(" : ", ") + column_name(column);
    }
    return text + (*count > 0 ? ")" : "") + " AS NOT MATERIALIZED (" + spool.sql + "\n) ";
}

void Spools::close() {
    for (const auto& copy : std::exchange(table_copies_, {})) {
        guarded([&] { tuplestore_end(store_of(copy.second)); });
    }
    for (State& state : states_) {
        if (EphemeralNamedRelation relation = std::exchange(state, {}).relation) {
            guarded([&] { tuplestore_end(store_of(relation)); });
        }
    }
}

}  // namespace infine::pg
