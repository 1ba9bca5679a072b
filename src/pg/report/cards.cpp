#include "pg/report/cards.h"

#include <cmath>
#include "pg/call/wording.h"
#include "pg/sql/normalize_script.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMostLinesOfColumns = 40;
constexpr std::size_t kMostRulesInFull = 5;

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
            (card.stem.empty() ? card.stem : card.branches).push_back(card_of(input));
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

    // What it adds to the text of its first input, where that can be told.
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
        // Up to so many, one input's rows may each come once.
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
                card.paragraphs.push_back(
                    {"rule", rule, rules.size() > kMostRulesInFull ? 1U : 2U});
            }
        }
    }

    Call& call_;
    const Plan& plan_;
    const Report& report_;
};

}  // namespace

std::string percentage(double share) {
    return share > 0 && share < 0.001
               ? "under 0.1%"
               : guarded([&] { return psprintf("%g%%", std::round(1000 * share) / 10); });
}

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
                                   kMostLinesOfColumns});
        card.paragraphs.push_back(
            {"columns", names_list(plan, entity.columns), kMostLinesOfColumns});
        if (entity.error > 0) {
            card.paragraphs.push_back({"more", percentage(entity.error) + " of rows disagree"});
        }
        cards.push_back(std::move(card));
    }
    // Children come after their parents.
    for (std::size_t index = cards.size(); index-- > 1;) {
        if (const std::optional<std::size_t> parent = parents[index]) {
            std::vector<Card>& branches = cards[*parent].branches;
            branches.insert(branches.begin(), std::move(cards[index]));
        }
    }
    return std::move(cards.front());
}

Card step_cards(Call& call, const Report& report) {
    return StepDescriber(call, report).card_of(call.plan().root);
}

}  // namespace infine::pg
