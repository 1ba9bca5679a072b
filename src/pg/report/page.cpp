#include "pg/report/page.h"

#include "pg/call/call_text.h"
#include "pg/call/cause_text.h"
#include "pg/call/suspect_text.h"
#include "pg/call/wording.h"
#include "pg/report/cards.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMostListed = 15;
constexpr std::size_t kMostStepsDrawn = 200;
// In bytes. A longer query is folded away in each call, and is no title.
constexpr std::size_t kShortQuery = 64;
constexpr std::size_t kLongestText = 240;

class PageWriter {
  public:
    PageWriter(FunctionCallInfo fcinfo, const Arguments& arguments, Call& call,
               const Report& report, const ExactColumns& exact)
        : fcinfo_(fcinfo),
          arguments_(arguments),
          call_(call),
          plan_(call.plan()),
          report_(report),
          exact_(exact) {}

    Markup page() {
        const std::string title = is_short() ? arguments_.query : "A query on " + first_table();
        return Markup::part(
            "page", {{"style", Markup::style_sheet()},
                     {"title", title},
                     {"query",
                      is_short() ? Markup() : Markup::part("query", {{"query", arguments_.query}})},
                     {"time", guarded([] {
                          return timestamptz_to_str(GetCurrentStatementStartTimestamp() /
                                                    USECS_PER_SEC * USECS_PER_SEC);
                      })},
                     {"grain", grain()},
                     {"rows", amount(report_.row_count, "row")},
                     {"columns", amount(plan_.outputs.size(), "column")},
                     {"entities", entities()},
                     {"steps", steps()},
                     {"rules", rules()},
                     {"suspects", suspects()}});
    }

  private:
    bool is_short() const { return arguments_.query.size() <= kShortQuery; }

    std::string first_table() const {
        StepId id = plan_.root;
        while (!plan_.steps[id].inputs.empty()) {
            id = plan_.steps[id].inputs[0];
        }
        return plan_.steps[id].op == Operator::kTable ? call_.query().name_of_step(id)
                                                      : "a sub-query";
    }

    Markup call_of(const std::string& function, const Rule* rule = nullptr,
                   double max_error = 0) const {
        const NamedRule names = rule != nullptr ? named(plan_, *rule) : NamedRule();
        return Markup::part(is_short() ? "call" : "folded call",
                            {{"sql", call_text(fcinfo_, function, arguments_,
                                               rule != nullptr ? &names : nullptr, max_error) +
                                         ";"}});
    }

    Markup names(Positions outputs) const {
        Markup list;
        for (const Position& output : outputs) {
            list += &output == outputs.data() ? "" : ", ";
            list += Markup::part("name", {{"name", plan_.outputs[output].name}});
        }
        return list;
    }

    static Markup too_large() {
        return Markup::part("too large", {{"limit", guarded([] {
                                               return GetConfigOptionByName("infine.max_memory",
                                                                            nullptr, false);
                                           })}});
    }

    Markup grain() const {
        if (report_.row_count < 2) {
            return Markup::part(report_.row_count == 0 ? "no rows" : "one row");
        }
        if (!report_.model) {
            return Markup::part("unknown grain");
        }
        const std::optional<Key>& key = report_.model->entities[0].key;
        if (!key) {
            return Markup::part("duplicates");
        }
        return Markup::part(key->size() == 1 ? "grain" : "composite grain", {{"key", names(*key)}});
    }

    Markup entities() const {
        if (report_.row_count < 2) {
            return Markup::part("too few rows");
        }
        if (!report_.model) {
            return too_large();
        }
        const EntityModel& model =
            report_.tolerant_model ? *report_.tolerant_model : *report_.model;
        const Card root = entity_cards(call_, model);
        Markup section = Markup::part(root.branches.empty() ? "no entities" : "entities");
        if (report_.tolerant_model) {
            section += Markup::part("tolerant", {{"share", percentage(report_.max_error)}});
        }
        section += report_.is_sampled ? Markup::part("sampled") : Markup();
        section +=
            draw_cards(root, Flow::kFromRoot, "The entities, and how they refer to each other");
        if (const Entity& last = model.entities.back();
            model.entities.size() > 1 && last.key == Key()) {
            section += Markup::part(last.error == 0 ? "constants" : "near constants",
                                    {{"names", names(last.columns)}});
        }
        return section += call_of("infine_entities", nullptr, report_.max_error);
    }

    Markup steps() {
        if (plan_.steps.size() > kMostStepsDrawn) {
            return Markup::part("too many steps", {{"most", int(kMostStepsDrawn)},
                                                   {"call", call_of("infine_explain")}});
        }
        return Markup::part(plan_.steps[plan_.root].inputs.empty() ? "one step" : "steps",
                            {{"picture", draw_cards(step_cards(call_, report_), Flow::kToRoot,
                                                    "The steps of the query, with their rows")}});
    }

    Markup near_rule(const NearRule& near) const {
        const Rule& rule = near.rule;
        const Markup statement =
            rule.is_key()
                ? Markup::part("key rule", {{"lhs", names(rule.lhs)}})
                : Markup::part("rule", {{"lhs", names(rule.lhs)}, {"rhs", names({&rule.rhs, 1})}});
        return Markup::part(
            "near rule",
            {{"rule", statement},
             {"rows", amount(near.violations.rows_to_delete, "row")},
             {"share", percentage(share(near.violations.rows_to_delete, report_.row_count))},
             {"groups", amount(near.violations.groups, "group")},
             {"cause", near.blame
                           ? Markup::part("cause", {{"cause", sentence_for(call_.query(), rule,
                                                                           near.blame->step,
                                                                           near.blame->cause)}})
                           : Markup()},
             {"call", call_of(near.blame ? "infine_trace" : "infine_violations", &rule)}});
    }

    static Markup list(const Markup& items, std::size_t count) {
        Markup whole = Markup::part("list", {{"items", items}});
        return count > kMostListed ? whole += Markup::part("more", {{"shown", int(kMostListed)},
                                                                    {"all", with_commas(count)}})
                                   : whole;
    }

    Markup rules() const {
        if (!report_.suspects) {
            return too_large();
        }
        Markup items;
        for (std::size_t index = 0; index < std::min(kMostListed, report_.near_rules.size());
             ++index) {
            items += near_rule(report_.near_rules[index]);
        }
        return report_.near_rules.empty() ? Markup::part("no rules")
                                          : list(items, report_.near_rules.size());
    }

    Markup suspect(SuspectWriter& writer, const Suspect& cell) const {
        const Finding& finding = cell.finding;
        const Rule rule{finding.reason.key, finding.column};
        const std::string place = writer.place_of(finding);
        return Markup::part(
            "suspect",
            {{"column", names({&finding.column, 1})},
             {"value", writer.quoted_value(finding, kLongestText)},
             {"suggestion",
              finding.suggestion
                  ? Markup::part("suggestion",
                                 {{"value", writer.quoted_suggestion(finding, kLongestText)}})
                  : Markup()},
             {"confidence", int(100 * finding.confidence + 0.001)},
             {"place", place.size() > kLongestText ? clipped(place, kLongestText) + "..." : place},
             {"spread", cell.affected_rows > 1
                            ? Markup::part("spread", {{"rows", amount(cell.affected_rows, "row")}})
                            : Markup()},
             {"reason", writer.reason_for(finding)},
             {"call", finding.reason.sort == Reason::Sort::kOutvoted
                          ? call_of("infine_violations", &rule)
                          : call_of("infine_suspects")}});
    }

    Markup suspects() const {
        if (!report_.suspects) {
            return too_large();
        }
        const Suspects& all = *report_.suspects;
        if (all.cells.empty()) {
            return Markup::part("no suspects");
        }
        SuspectWriter writer(call_.query(), all, exact_);
        Markup items;
        for (std::size_t index = 0; index < std::min(kMostListed, all.cells.size()); ++index) {
            items += suspect(writer, all.cells[index]);
        }
        return list(items, all.cells.size()) +=
               Markup::part("all suspects", {{"call", call_of("infine_suspects")}});
    }

    FunctionCallInfo fcinfo_;
    const Arguments& arguments_;
    Call& call_;
    const Plan& plan_;
    const Report& report_;
    const ExactColumns& exact_;
};

}  // namespace

std::string report_page(FunctionCallInfo fcinfo, const Arguments& arguments, Call& call,
                        const Report& report, const ExactColumns& exact) {
    return PageWriter(fcinfo, arguments, call, report, exact).page().html();
}

}  // namespace infine::pg
