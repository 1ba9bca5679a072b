#include "pg/call/messages.h"

namespace infine::pg {
namespace {

std::string values_of(std::uint64_t count, const std::vector<std::string>& names) {
    return counted(count, "value") + " of " + as_tuple(names);
}

class CauseWriter {
  public:
    CauseWriter(const AnalysedQuery& query, const Rule& rule, StepId id)
        : query_(query), rule_(rule), id_(id), step_(query.plan().steps[id]) {}

    std::string sentence(const Cause& cause) const {
        switch (cause.sort) {
            case Cause::Sort::kHoldsOnAll:
                return holding_on_all(cause.count);
            case Cause::Sort::kFailsOnInput:
                return input_name(cause.input) + " has " + conflicts(cause.input, cause.count) +
                       ", and " + subject() + (merges_rows() ? " merges" : " drops") +
                       " the rows at fault";
            case Cause::Sort::kFanOut:
                return input_name(cause.input) + " has several rows for " +
                       values_of(cause.count, column_names(cause.columns));
            case Cause::Sort::kRepeats:
                return subject() + " makes " + conflicts(id_, cause.count);
            case Cause::Sort::kPadding:
                return subject() + " pads " + counted(cause.count, "row") + " with NULLs";
            case Cause::Sort::kBranches:
                return "each branch holds it, and they " + disagreement(cause.count);
            case Cause::Sort::kOwnRows:
                break;
        }
        return subject() + " has " + conflicts(id_, cause.count);
    }

  private:
    bool merges_rows() const { return has(step_.op, kMerges) || step_.op == Operator::kUnion; }

    std::string subject() const {
        switch (step_.op) {
            case Operator::kTable:
                return query_.name_of_step(id_);
            case Operator::kOpaque:
                return "the sub-query";
            case Operator::kDistinct:
                return "DISTINCT";
            default:
                return "the " + std::string(name_of(step_.op));
        }
    }

    std::string input_name(StepId input) const {
        const bool has_own_name = is_join(step_.op) || query_.table_of(input);
        if (std::string name = query_.name_of_step(input); has_own_name && !name.empty()) {
            return name;
        }
        if (is_join(step_.op)) {
            return input == step_.inputs[0] ? "the left input" : "the right input";
        }
        return step_.op == Operator::kUnion ? "a branch" : "its input";
    }

    std::vector<std::string> column_names(Columns columns) const {
        std::vector<std::string> names;
        for (const ColumnId column : columns) {
            names.push_back(query_.name_of_column(column));
        }
        return names;
    }

    // A table may have other names for the rule's columns than the result has.
    std::vector<std::string> names_on(StepId step, Positions outputs) const {
        return query_.plan().steps[step].op == Operator::kTable
                   ? column_names(PlanIndex(query_.plan()).columns_of(step, outputs))
                   : names_at(query_.plan(), outputs);
    }

    std::string conflicts(StepId step, std::uint64_t groups) const {
        const std::string several =
            rule_.is_key() ? "several rows"
                           : "several values of " + names_on(step, {&rule_.rhs, 1}).at(0);
        return rule_.lhs.empty() ? several
                                 : several + " for " + values_of(groups, names_on(step, rule_.lhs));
    }

    std::string disagreement(std::uint64_t groups) const {
        if (rule_.lhs.empty()) {
            return rule_.is_key() ? "have several rows together" : "have different values";
        }
        return (rule_.is_key() ? "share " : "disagree on ") +
               values_of(groups, names_on(id_, rule_.lhs));
    }

    std::string holding_on_all(std::uint64_t rows) const {
        if (rows < 2) {
            return subject() + " has " + counted(rows, "row") + ", so every rule holds";
        }
        return "it holds on all " + counted(rows, "row") + " of " + subject();
    }

    const AnalysedQuery& query_;
    const Rule& rule_;
    StepId id_;
    const Step& step_;
};

}  // namespace

std::string sentence_for(const AnalysedQuery& query, const Rule& rule, StepId step,
                         const Cause& cause) {
    return CauseWriter(query, rule, step).sentence(cause);
}

std::string call_text(FunctionCallInfo fcinfo, const std::string& function,
                      const Arguments& arguments, const NamedRule* rule, double max_error) {
    const char* name = guarded([&] {
        const Oid running = fcinfo->flinfo->fn_oid;
        return quote_qualified_identifier(
            FunctionIsVisible(running) ? nullptr : get_namespace_name(get_func_namespace(running)),
            function.c_str());
    });
    std::vector<std::string> parts{literal(arguments.query)};
    if (rule != nullptr) {
        std::vector<std::string> lhs;
        std::ranges::transform(rule->lhs, std::back_inserter(lhs), literal);
        parts.push_back(lhs.empty() ? "'{}'" : "ARRAY[" + separated(lhs, ", ") + "]");
        if (rule->rhs) {
            parts.push_back(literal(*rule->rhs));
        }
    }
    if (arguments.options.nulls == NullRule::kDistinct) {
        parts.emplace_back("nulls => 'distinct'");
    }
    if (max_error > 0) {
        parts.emplace_back(guarded([&] { return psprintf("max_error => %g", max_error); }));
    }
    return std::string("SELECT * FROM ") + name + "(" + separated(parts, ", ") + ")";
}

}  // namespace infine::pg
