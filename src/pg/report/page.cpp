#include "pg/report/page.h"

#include <cmath>

#include "core/questions/report.h"
#include "pg/call/call.h"
#include "pg/call/flaw_text.h"
#include "pg/call/messages.h"
#include "pg/call/suspect_text.h"
#include "pg/report/picture.h"
#include "pg/sql/normalize_script.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMaxLinesOfColumns = 40;
constexpr std::size_t kMaxRulesInFull = 5;

std::string names_list(const Plan& plan, Positions outputs) {
    return separated(names_at(plan, outputs), ", ");
}

class StepDescriber {
  public:
    StepDescriber(Call& call, const Report& report)
        : call_(call), plan_(call.plan()), report_(report) {}

    Card card_of(StepId id) {
        check_for_interrupts();
        const Step& step = plan_.steps[id];
        const std::optional<std::uint64_t> rows = report_.steps[id].rows;
        Card card{step.inputs.empty() ? "source" : "step", title_of(id),
                  rows ? amount(*rows, "row") : "fails by itself"};
        if (step.op != Operator::kTable) {
            card.paragraphs.push_back({"sql", own_text(id)});
        }
        if (rows && is_join(step.op)) {
            describe_join(id, *rows, card);
        } else if (rows && step.inputs.size() == 1) {
            describe_change(step, *rows, card);
        }
        describe_rules(id, card);
        for (const StepId input : step.inputs) {
            (card.main_child.empty() ? card.main_child : card.branches).push_back(card_of(input));
        }
        return card;
    }

  private:
    std::string title_of(StepId id) {
        switch (const Operator op = plan_.steps[id].op) {
            case Operator::kTable:
                return call_.display(id);
            case Operator::kOpaque:
                return "sub-query";
            default:
                return std::string(name_of(op));
        }
    }

    // Returns what the step adds to its first input's SQL, or all its SQL if that is not a prefix.
    std::string own_text(StepId id) {
        const std::string& text = call_.display(id);
        const std::vector<StepId>& inputs = plan_.steps[id].inputs;
        const std::string below = inputs.empty() ? text : call_.display(inputs[0]);
        return text.size() > below.size() && text.starts_with(below + " ")
                   ? text.substr(below.size() + 1)
                   : text;
    }

    std::string input_name(const Step& join, Side side) const {
        const std::string name = call_.query().name_of_step(join.inputs[side]);
        return !name.empty() ? name : (side == 0 ? "the step above" : "its other input");
    }

    static void warn_of_growth(std::uint64_t from, std::uint64_t to, Card& card) {
        card.style = "step growing";
        card.paragraphs.push_back(
            {"more", "multiplies rows: " + with_commas(from) + " become " + with_commas(to)});
    }

    void describe_join(StepId id, std::uint64_t rows, Card& card) const {
        const Step& join = plan_.steps[id];
        const std::optional<std::uint64_t> left = report_.steps[join.inputs[0]].rows;
        const std::optional<std::uint64_t> right = report_.steps[join.inputs[1]].rows;
        if (!left || !right) {
            return;
        }
        const std::array inputs{*left, *right};
        const std::array kept = report_.steps[id].kept.value_or(
            std::array{std::min(rows, *left), std::min(rows, *right)});
        for (const Side side : kSides) {
            if (kept[side] < inputs[side]) {
                const bool is_exact = report_.steps[id].kept || rows == 0;
                card.paragraphs.push_back(
                    {"fewer", "drops " + std::string(is_exact ? "" : "at least ") +
                                  with_commas(inputs[side] - kept[side]) + " of the " +
                                  amount(inputs[side], "row") + " of " + input_name(join, side)});
            }
        }
        // A join with at most this many rows need not have multiplied the rows of both inputs.
        const std::uint64_t usual =
            join.op == Operator::kFullJoin ? kept[0] + kept[1] : std::max(kept[0], kept[1]);
        if (rows > usual) {
            warn_of_growth(usual, rows, card);
        } else if (rows > kept[0] && !pads(join.op, 0)) {
            card.paragraphs.push_back(
                {"sql", "repeats the " + amount(kept[0], "row") + " of " + input_name(join, 0)});
        }
    }

    void describe_change(const Step& step, std::uint64_t rows, Card& card) const {
        const std::uint64_t before = report_.steps[step.inputs[0]].rows.value_or(rows);
        if (rows > before && has(step.op, kRepeats)) {
            warn_of_growth(before, rows, card);
        } else if (rows < before) {
            card.paragraphs.push_back(
                {"fewer",
                 has(step.op, kMerges)
                     ? "merges " + with_commas(before) + " rows into " + with_commas(rows)
                     : "drops " + with_commas(before - rows) + " of " + amount(before, "row")});
        }
    }

    void describe_rules(StepId id, Card& card) const {
        for (const NearRule& near : report_.near_rules) {
            if (near.blame && near.blame->step == id) {
                card.paragraphs.push_back(
                    {"more", "breaks here: " + names_list(plan_, near.rule.lhs) + " is unique"});
            }
        }
        if (!report_.model || report_.row_count < 2) {
            return;
        }
        std::vector<std::string> rules;
        for (const Entity& entity : report_.model->entities) {
            if (entity.step != id || !entity.key) {
                continue;
            }
            const std::string key = as_tuple(names_at(plan_, *entity.key));
            const std::string columns = names_list(plan_, entity.columns);
            if (&entity == report_.model->entities.data()) {
                rules.push_back(key + " is unique");
            } else {
                rules.push_back(entity.key->empty() ? "constant: " + columns
                                                    : key + " -> " + columns);
            }
        }
        if (rules.size() == 1) {
            card.paragraphs.push_back({"rule", "starts here: " + rules[0]});
        } else if (!rules.empty()) {
            card.paragraphs.push_back({"sql", "rules that start here:"});
            for (const std::string& rule : rules) {
                card.paragraphs.push_back({"rule", rule, rules.size() > kMaxRulesInFull ? 1U : 2U});
            }
        }
    }

    Call& call_;
    const Plan& plan_;
    const Report& report_;
};

// Formats a share as "0.3%", and never as "0%" unless it is zero.
std::string percentage(double share) {
    return share > 0 && share < 0.001
               ? "under 0.1%"
               : guarded([&] { return psprintf("%g%%", std::round(1000 * share) / 10); });
}

// Returns the grain's card, with each entity's referenced entities as its branches. Constants are
// left out.
Card entity_cards(const Call& call, const EntityModel& model) {
    const Plan& plan = call.plan();
    const std::vector<std::string> names = entity_names(call.query(), model);
    const std::vector<std::optional<std::size_t>> parents = referring_entities(model);
    std::vector<Card> cards;
    for (const Entity& entity : model.entities) {
        const bool is_grain = cards.empty();
        Card card{is_grain ? "grain" : "entity", is_grain ? "one row" : names[cards.size()],
                  with_commas(entity.rows)};
        card.paragraphs.push_back({"key",
                                   entity.key ? "key: " + names_list(plan, *entity.key) : "no key",
                                   kMaxLinesOfColumns});
        card.paragraphs.push_back(
            {"columns", names_list(plan, entity.columns), kMaxLinesOfColumns});
        if (entity.error > 0) {
            card.paragraphs.push_back({"more", percentage(entity.error) + " of rows disagree"});
        }
        cards.push_back(std::move(card));
    }
    // Each entity comes after the one that refers to it.
    for (std::size_t index = cards.size(); index-- > 1;) {
        if (const std::optional<std::size_t> parent = parents[index]) {
            std::vector<Card>& branches = cards[*parent].branches;
            branches.insert(branches.begin(), std::move(cards[index]));
        }
    }
    return std::move(cards.front());
}

// Returns the top step's card, with its first input as the main child and any others as branches.
Card step_cards(Call& call, const Report& report) {
    return StepDescriber(call, report).card_of(call.plan().root);
}

constexpr std::size_t kMaxListed = 15;
constexpr std::size_t kMaxStepsDrawn = 200;
// These lengths are in bytes. A query longer than kShortQuery is collapsed in each call, and is not
// used as the title.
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
        const Flaws& flaws = report_.model->flaws;
        if (flaws.key_of_other_rows) {
            return Markup::part("grain with stray rows",
                                {{"key", names(*flaws.key_of_other_rows)}});
        }
        if (!key) {
            return Markup::part(flaws.differs_only_in_measures ? "only measures" : "duplicates");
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
        const EntityModel model =
            with_referrers_first(report_.tolerant_model ? *report_.tolerant_model : *report_.model);
        const Card root = entity_cards(call_, model);
        Markup section = Markup::part(root.branches.empty() ? "no entities" : "entities");
        if (report_.tolerant_model) {
            section += Markup::part("tolerant", {{"share", percentage(report_.max_error)}});
        }
        for (const FlawText& flaw : flaw_texts(plan_, *report_.model)) {
            section += Markup::part("flaw", {{"message", flaw.message}, {"hint", flaw.hint}});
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
        if (plan_.steps.size() > kMaxStepsDrawn) {
            return Markup::part("too many steps", {{"most", int(kMaxStepsDrawn)},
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
        return count > kMaxListed
                   ? whole +=
                     Markup::part("more", {{"shown", int(kMaxListed)}, {"all", with_commas(count)}})
                   : whole;
    }

    Markup rules() const {
        if (!report_.suspects) {
            return too_large();
        }
        Markup items;
        for (std::size_t index = 0; index < std::min(kMaxListed, report_.near_rules.size());
             ++index) {
            items += near_rule(report_.near_rules[index]);
        }
        return report_.near_rules.empty() ? Markup::part("no rules")
                                          : list(items, report_.near_rules.size());
    }

    Markup suspect_item(SuspectWriter& writer, const Suspect& suspect) const {
        const Positions key = suspect.reason.key.list();
        const Rule rule{{key.begin(), key.end()}, suspect.column};
        const std::string place = writer.place_of(suspect);
        return Markup::part(
            "suspect",
            {{"column", names({&suspect.column, 1})},
             {"value", writer.quoted_value(suspect, kLongestText)},
             {"suggestion",
              suspect.reason.has_suggestion()
                  ? Markup::part("suggestion",
                                 {{"value", writer.quoted_suggestion(suspect, kLongestText)}})
                  : Markup()},
             {"confidence", int(100 * suspect.confidence + 0.001)},
             {"place", place.size() > kLongestText ? clipped(place, kLongestText) + "..." : place},
             {"spread",
              suspect.affected_rows > 1
                  ? Markup::part("spread", {{"rows", amount(suspect.affected_rows, "row")}})
                  : Markup()},
             {"reason", writer.reason_for(suspect)},
             {"call", suspect.reason.is_of_vote() ? call_of("infine_violations", &rule)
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
        for (std::size_t index = 0; index < std::min(kMaxListed, all.cells.size()); ++index) {
            items += suspect_item(writer, all.cells[index]);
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
