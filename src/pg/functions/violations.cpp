// infine_violations lists the values and rows that break a dependency.
//
// The core first validates the rule, and nothing is listed if it holds. If the rows are in memory
// and their codes decode to the exact values, the listing is made from the codes, which spares the
// database its joins and sorts. Otherwise the statement from violations_query() makes the listing.
// Both ways order groups and values by descending row count, and then by value.

#include "core/loading/loader.h"
#include "core/questions/conflicts.h"
#include "core/relations/violation_counter.h"
#include "pg/call/call.h"
#include "pg/call/result_rows.h"
#include "pg/call/row_values.h"
#include "pg/call/rule_arguments.h"
#include "pg/call/sql_function.h"
#include "pg/sql/violations_query.h"
#include "pg/values/value_reader.h"

namespace infine::pg {
namespace {

// A Listed is a group, or one rhs value of a group. It sorts by descending row count, then by
// value.
struct Listed {
    std::span<const Row> rows;
    Vec<Json> values;

    bool operator<(const Listed& other) const {
        return rows.size() != other.rows.size()
                   ? rows.size() > other.rows.size()
                   : std::lexicographical_compare(values.begin(), values.end(),
                                                  other.values.begin(), other.values.end());
    }
};

Listed listed_by(RowValues& values, Columns columns, std::span<const Row> rows) {
    check_for_interrupts();
    Listed listed{rows, {}};
    for (const ColumnId column : columns) {
        listed.values.push_back(values.cell(column, rows[0]));
    }
    return listed;
}

Vec<Listed> first_groups(const Conflicts& conflicts, RowValues& values, Columns lhs,
                         std::size_t most) {
    Vec<Listed> heap;
    for (const Row index : conflicts.largest) {
        Listed next = listed_by(values, lhs, conflicts.groups->cluster(index));
        if (heap.size() == most) {
            if (!(next < heap.front())) {
                continue;
            }
            std::pop_heap(heap.begin(), heap.end());
            heap.pop_back();
        }
        heap.push_back(std::move(next));
        std::push_heap(heap.begin(), heap.end());
    }
    std::sort_heap(heap.begin(), heap.end());
    return heap;
}

Json examples_of(RowValues& values, Positions outputs, std::span<const Row> rows,
                 std::size_t most) {
    Vec<Json> examples;
    for (const Row row : rows.first(std::min(most, rows.size()))) {
        check_for_interrupts();
        examples.push_back(values.object(outputs, row));
    }
    std::sort(examples.begin(), examples.end());
    return Json::array(examples);
}

// Returns the outputs whose values the listing shows.
std::vector<Position> shown_outputs(const Plan& plan, const ViolationsRequest& request) {
    return request.max_examples == 0 ? request.rule.outputs() : PlanIndex(plan).all_outputs();
}

// `view` must hold the shown outputs in memory, with their dictionaries. Returns the number of
// violating groups.
std::uint64_t list_violations_of(const LoadedResult& view, Workspace& workspace,
                                 const AnalysedQuery& query, const ViolationsRequest& request,
                                 ResultRows& result) {
    const Rule& rule = request.rule;
    const std::vector<Position> shown = shown_outputs(query.plan(), request);
    ColumnList columns(query.plan().outputs.size(), kNoColumn);
    for (std::size_t index = 0; index < shown.size(); ++index) {
        columns[shown[index]] = view.columns[index];
    }
    ColumnList lhs;
    std::ranges::transform(rule.lhs, std::back_inserter(lhs),
                           [&](Position at) { return columns[at]; });
    const ColumnList rhs = rule.is_key() ? ColumnList() : ColumnList{columns[rule.rhs]};
    const ColumnId right = rule.is_key() ? kWholeRow : rhs[0];
    const RowRelationPtr rows = view.rows->as_row_relation()->as_rows();
    RowValues values(query, rows, columns);

    const Conflicts conflicts =
        find_largest_conflicts(workspace, *rows, lhs, right, request.max_groups);
    std::uint64_t group_id = 0;
    for (const Listed& group : first_groups(conflicts, values, lhs, request.max_groups)) {
        const Vec<Rows> parts = split_by_value(workspace, *rows, group.rows, right);
        Vec<Listed> sorted;
        for (const Rows& part : parts) {
            sorted.push_back(listed_by(values, rhs, part));
        }
        std::sort(sorted.begin(), sorted.end());
        const Json lhs_values = values.object(rule.lhs, group.rows[0]);
        ++group_id;
        for (const Listed& part : sorted) {
            result.add({bigint_cell(group_id), lhs_values.datum(),
                        rule.is_key() ? Cell() : part.values[0].datum(),
                        bigint_cell(part.rows.size()),
                        rule.is_key() ? Cell() : BoolGetDatum(&part == sorted.data()),
                        examples_of(values, shown, part.rows, request.max_examples).datum()});
        }
    }
    return conflicts.violating_groups;
}

struct ViolationsArgument {
    enum Index : std::uint8_t { kQuery, kLhs, kRhs, kNulls, kMaxGroups, kMaxExamples };
};

struct Listing {
    std::uint64_t violating_groups = 0;
    bool is_result_empty = false;
    bool has_all_examples = true;
};

class ViolationSink final : public RowSink {
  public:
    explicit ViolationSink(FunctionCallInfo fcinfo)
        : result_(*reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)) {}

    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {
        guarded([&] { tuplestore_clear(result_.setResult); });
    }

    bool accept(TupleTableSlot* row) override {
        slot_getallattrs(row);
        const Datum* values = row->tts_values;
        if (row->tts_isnull[ViolationsColumn::kGroupId]) {
            listing_.violating_groups = DatumGetInt64(values[ViolationsColumn::kViolatingGroups]);
            listing_.is_result_empty = DatumGetBool(values[ViolationsColumn::kIsResultEmpty]);
            return true;
        }
        if (!DatumGetBool(values[ViolationsColumn::kHasAllExamples])) {
            listing_.has_all_examples = false;
        }
        tuplestore_putvalues(result_.setResult, result_.setDesc, row->tts_values, row->tts_isnull);
        return true;
    }

    const Listing& listing() const { return listing_; }

  private:
    ReturnSetInfo& result_;
    Listing listing_;
};

struct Verdict {
    bool holds = false;
    bool is_result_empty = false;
    bool has_rows_in_memory = false;
};

Verdict decide(QueryContext& query, const Rule& rule) {
    query.loader.expect({&rule, 1});
    const LoadedResult view = load_result(query.tree, query.loader, rule.outputs());
    const infine::Relation& rows = *view.rows;
    return {is_proved(query.workspace, rows, Columns(view.columns).first(rule.lhs.size()),
                      rule.is_key() ? kWholeRow : view.columns.back()),
            rows.has_fewer_than_two_rows() && rows.row_count() == 0,
            rows.as_row_relation() != nullptr};
}

Listing send_rows_of(StepId step, Call& call, ViolationsRequest request, FunctionCallInfo fcinfo) {
    ViolationSink sink(fcinfo);
    const auto types_of = [&](const GeneratedQuery& rows) {
        return call.runner().column_types(rows);
    };
    call.runner().run(violations_query(call.query(), types_of, step, request), sink);
    if (sink.listing().has_all_examples || !request.filters_by_hash) {
        return sink.listing();
    }
    request.filters_by_hash = false;
    return send_rows_of(step, call, request, fcinfo);
}

// Returns nothing if the codes do not decode to the exact values, or the rows do not fit in memory.
std::optional<Listing> list_from_memory(Call& call, const ViolationsRequest& request,
                                        FunctionCallInfo fcinfo) {
    const std::vector<Position> shown = shown_outputs(call.plan(), request);
    const std::vector<ColumnType> types = call.output_types();
    if (!std::ranges::all_of(shown, [&](Position at) { return is_read_back_exactly(types[at]); })) {
        return std::nullopt;
    }
    const auto list = [&](QueryContext& query) -> std::optional<Listing> {
        const LoadedResult view = load_result(query.tree, query.loader, shown);
        if (view.rows->as_row_relation() == nullptr) {
            return std::nullopt;
        }
        ResultRows result(fcinfo);
        return Listing{list_violations_of(view, query.workspace, call.query(), request, result)};
    };
    try {
        return call.ask_in_memory(list, true);
    } catch (const LimitExceeded&) {
        return std::nullopt;
    } catch (const RowError&) {
        return std::nullopt;  // The statement evaluates only the rows that it lists.
    }
}

Listing send_violations(Call& call, const ViolationsRequest& request, FunctionCallInfo fcinfo) {
    const Plan& plan = call.plan();
    // The rule is validated first, since the core can do that without running a join. An opaque
    // step is not validated, because the listing would then run it a second time.
    if (plan.steps[plan.root].op != Operator::kOpaque) {
        const Verdict verdict =
            call.ask([&](QueryContext& query) { return decide(query, request.rule); });
        if (verdict.holds) {
            return {.is_result_empty = verdict.is_result_empty};
        }
        if (const auto listing = verdict.has_rows_in_memory
                                     ? list_from_memory(call, request, fcinfo)
                                     : std::nullopt) {
            return *listing;
        }
    }
    try {
        return send_rows_of(plan.root, call, request, fcinfo);
    } catch (const RowError&) {
        if (plan.steps[plan.root].inputs.empty()) {
            throw;
        }
        return send_rows_of(plan.as_written, call, request, fcinfo);
    }
}

void notify_cut(std::size_t listed, std::uint64_t all) {
    guarded([&] {
        ereport(NOTICE,
                errmsg("listing %zu of %llu violating groups", listed,
                       static_cast<unsigned long long>(all)),
                errhint("Use max_groups => NULL to see all."));
    });
}

void list_violations(FunctionCallInfo fcinfo) {
    Arguments arguments =
        read_query_and_nulls(fcinfo, ViolationsArgument::kQuery, ViolationsArgument::kNulls);
    arguments.detail = Detail::kJoins;
    arguments.options.applies_distinct = PG_ARGISNULL(ViolationsArgument::kRhs);
    const RuleArguments names(fcinfo, ViolationsArgument::kLhs);
    const std::size_t max_groups =
        bound_argument(fcinfo, ViolationsArgument::kMaxGroups, "max_groups", "groups to list");
    const std::size_t max_examples = bound_argument(fcinfo, ViolationsArgument::kMaxExamples,
                                                    "max_examples", "rows to show for a value");
    const ResultRows result(fcinfo);
    Call call(arguments);
    const ViolationsRequest request{names.resolve(call.query()), arguments.options.nulls,
                                    max_groups, max_examples};
    const Listing listing = send_violations(call, request, fcinfo);
    call.close();
    if (listing.is_result_empty) {
        notify_empty_result();
    } else if (listing.violating_groups > max_groups) {
        notify_cut(max_groups, listing.violating_groups);
    }
}

}  // namespace

INFINE_SQL_FUNCTION(infine_violations, list_violations)

}  // namespace infine::pg
