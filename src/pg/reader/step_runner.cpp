#include "pg/reader/step_runner.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/coding/coded_table.h"
#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "pg/backend/citus.h"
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

// The query returns the table's row type, with NULL in each column that is not read.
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

// A step that cannot be planned is unlikely to be read either, so any estimate will do.
constexpr Estimate kDefaultEstimate{.rows = 1000, .cost = 1000};

// Returns the planner's estimate for scanning an ordinary table, without the cost of planning.
// Returns nothing if children or row security make the plan more than one scan.
std::optional<Estimate> estimate_scan(TableReference table) {
    std::optional<Estimate> estimate;
    guarded([&] {
        ::Relation relation = relation_open(table.relation, AccessShareLock);
        const FormData_pg_class& form = *relation->rd_rel;
        if (form.relkind == RELKIND_RELATION && !form.relhassubclass && !form.relrowsecurity) {
            BlockNumber pages = 0;
            double rows = 0;
            double all_visible_share = 0;
            estimate_rel_size(relation, nullptr, &pages, &rows, &all_visible_share);
            estimate = {clamp_row_est(rows), seq_page_cost * pages + cpu_tuple_cost * rows};
        }
        relation_close(relation, NoLock);
    });
    return estimate;
}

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
    // The tuplestore is made outside the statement's subtransaction, whose end would close its
    // temporary file.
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
                assert(lower < index);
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

bool StepRunner::is_on_citus(StepId id) const {
    if (!query_.has_remote_tables()) {
        return false;
    }
    if (const std::optional<TableReference> table = query_.table_of(id)) {
        return citus_table(table->relation).has_value();
    }
    return std::ranges::any_of(query_.plan().steps[id].inputs,
                               [&](StepId input) { return is_on_citus(input); });
}

bool StepRunner::is_counted(StepId id) const {
    const Step& step = query_.plan().steps[id];
    const bool is_filtered_scan =
        step.op == Operator::kSelection && !step.is_run_whole && query_.table_of(step.inputs[0]);
    return is_on_citus(id) && (step.inputs.empty() || is_filtered_scan);
}

// Counting a join could take longer than the whole call, so a join is assumed to follow a foreign
// key.
Estimate StepRunner::estimate_on_citus(StepId id) {
    constexpr double kScanCost = 0.01;
    const Step& step = query_.plan().steps[id];
    Estimate made;
    double kept_share = 1;
    for (const StepId input : step.inputs) {
        const Estimate below = estimate(input);
        const double scanned = std::max({1.0, below.rows, below.cost / kScanCost});
        made = {std::max(made.rows, below.rows), made.cost + below.cost};
        if (step.op == Operator::kInnerJoin && is_counted(input)) {
            kept_share = std::min(kept_share, below.rows / scanned);
        }
    }
    made.rows = std::min(made.rows, made.cost / kScanCost * kept_share);
    try {
        made.rows = is_counted(id) ? double(count(query_.select(id, {}))) : made.rows;
    } catch (const ReadError&) {
        return kDefaultEstimate;
    }
    return {made.rows, step.inputs.empty() ? kScanCost * made.rows : made.cost};
}

std::uint64_t StepRunner::count(GeneratedQuery rows) {
    rows.sql = "SELECT pg_catalog.count(*) FROM (" + rows.sql + "\n) counted";
    ScalarSink sink;
    run(rows, sink);
    return DatumGetInt64(sink.value);
}

Estimate StepRunner::estimate(StepId step) {
    std::optional<Estimate>& estimate = estimates_[step];
    if (!estimate && is_on_citus(step)) {
        estimate = estimate_on_citus(step);
    }
    if (const std::optional<TableReference> table = query_.table_of(step); table && !estimate) {
        estimate = estimate_scan(*table);
    }
    if (!estimate) {
        try {
            // Without its columns, a table would be costed as a scan of its smallest index.
            estimate = plan_only(spools_.statement_for(query_.select(step, attributes_of(step))));
        } catch (const ReadError&) {
            estimate = kDefaultEstimate;
        }
    }
    return *estimate;
}

void StepRunner::run(const GeneratedQuery& query, RowSink& sink) {
    spools_.fill(query.reads);
    Statement statement = spools_.statement_for(query);
    statement.is_partitionwise = query.is_partitionwise;
    statement.expected_rows = query.expected_rows;
    ++progress_.queries;
    spools_.run(std::move(statement), sink);
}

std::vector<ColumnType> StepRunner::column_types(const GeneratedQuery& query) {
    return pg::column_types(spools_.statement_for(query));
}

std::vector<ColumnId> StepRunner::attributes_of(StepId step) const {
    const std::vector<Column>& columns = query_.plan().columns;
    std::vector<ColumnId> attributes;
    for (ColumnId column = 0; column < columns.size(); ++column) {
        if (columns[column].origin == step && query_.attribute_of(column)) {
            attributes.push_back(column);
        }
    }
    return attributes;
}

}  // namespace infine::pg
