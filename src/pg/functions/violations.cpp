// infine_violations: the values and rows that break a dependency.
#include "core/steps/view.h"
#include "pg/call.h"
#include "pg/entry_fence.h"
#include "pg/result_rows.h"
#include "pg/sql/violations_query.h"

extern "C" {
#include "infine.h"
#include "utils/tuplestore.h"
}

namespace infine::pg {
namespace {

struct ViolationsArgument {
    enum Index : std::uint8_t { kQuery, kLhs, kRhs, kNulls, kMaxGroups, kMaxExamples };
};

class ViolationSink final : public RowSink {
  public:
    explicit ViolationSink(FunctionCallInfo fcinfo)
        : result_(*reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)) {}

    void begin(TupleDesc /*columns*/, double /*expected_rows*/) override {}

    bool accept(TupleTableSlot* row) override {
        slot_getallattrs(row);
        if (row->tts_isnull[0]) {
            is_result_empty_ = true;
        } else {
            tuplestore_putvalues(result_.setResult, result_.setDesc, row->tts_values,
                                 row->tts_isnull);
        }
        return true;
    }

    bool is_result_empty() const { return is_result_empty_; }

  private:
    ReturnSetInfo& result_;
    bool is_result_empty_ = false;
};

struct Verdict {
    bool holds = false;
    bool is_result_empty = false;
};

Verdict decide(Inquiry& inquiry, const Rule& rule) {
    std::vector<Position> outputs = rule.lhs;
    outputs.push_back(rule.rhs);
    const View view = load_view(inquiry.tree, inquiry.loader, outputs);
    infine::Relation& rows = *view.rows;
    const Columns lhs = Columns(view.columns).first(rule.lhs.size());
    return {until_confirmed(rows, [&] { return rows.holds(lhs, view.columns.back()); }),
            rows.has_fewer_than_two_rows() && rows.row_count() == 0};
}

// Returns whether the query's result is empty.
bool send_violations(Call& call, const ViolationsRequest& request, FunctionCallInfo fcinfo) {
    const Plan& plan = call.plan();
    // The engine needs no join for this, but would be a second run of an opaque step.
    if (plan.steps[plan.root].op != Operator::kOpaque) {
        const Verdict verdict =
            call.ask([&](Inquiry& inquiry) { return decide(inquiry, request.rule); });
        if (verdict.holds) {
            return verdict.is_result_empty;
        }
    }
    ViolationSink sink(fcinfo);
    try {
        call.source().run(violations_query(call.query(), call.source(), plan.root, request), sink);
    } catch (const RowError&) {
        if (plan.steps[plan.root].inputs.empty()) {
            throw;
        }
        // The rows are sorted, so none has come before the error.
        call.source().run(violations_query(call.query(), call.source(), plan.as_written, request),
                          sink);
    }
    return sink.is_result_empty();
}

void list_violations(FunctionCallInfo fcinfo) {
    const Arguments arguments =
        read_query_and_nulls(fcinfo, ViolationsArgument::kQuery, ViolationsArgument::kNulls);
    const RuleArguments names(fcinfo, ViolationsArgument::kLhs);
    const std::size_t max_groups =
        bound_argument(fcinfo, ViolationsArgument::kMaxGroups, "max_groups", "groups to list");
    const std::size_t max_examples = bound_argument(fcinfo, ViolationsArgument::kMaxExamples,
                                                    "max_examples", "rows to show for a value");
    const ResultRows result(fcinfo);
    Call call(arguments);
    const ViolationsRequest request{names.resolve(call.plan().outputs), arguments.options.nulls,
                                    max_groups, max_examples};
    const bool is_result_empty = send_violations(call, request, fcinfo);
    call.close();
    if (is_result_empty) {
        notify_empty_result();
    }
}

}  // namespace
}  // namespace infine::pg

void infine_run_violations(FunctionCallInfo fcinfo) {
    infine::pg::run_fenced(infine::pg::list_violations, fcinfo);
}
