#include "pg/call/flaw_text.h"

#include "pg/call/messages.h"

namespace infine::pg {
namespace {

FlawText stray_rows_text(const Plan& plan, const Flaws& flaws) {
    std::vector<std::string> kinds;
    if (flaws.blank_rows > 0) {
        kinds.push_back(counted(flaws.blank_rows, "blank row"));
    }
    if (flaws.header_rows > 0) {
        kinds.push_back(counted(flaws.header_rows, "row") +
                        (flaws.header_rows == 1 ? " that repeats" : " that repeat") +
                        " the column names");
    }
    const std::string start =
        flaws.key_of_other_rows
            ? as_tuple(names_at(plan, *flaws.key_of_other_rows)) + " is unique except for "
            : "the result has ";
    return {start + separated(kinds, " and "), "Delete such rows, or leave them out with WHERE."};
}

FlawText missing_key_text(const Plan& plan, const Flaws& flaws) {
    if (flaws.near_keys.empty()) {
        return {"the rows differ only in measures, so the grain has no key",
                "Select a column that identifies a row, or declare a key."};
    }
    const NearKey& key = flaws.near_keys.front();
    return {plan.outputs[key.column].name + " is unique except for " + counted(key.repeats, "row") +
                ", so the grain has no key",
            "infine_violations lists the rows that repeat it."};
}

FlawText variants_text(const Plan& plan, const SpellingVariants& variants) {
    const std::string& column = plan.outputs[variants.column].name;
    return {as_tuple(names_at(plan, variants.key)) +
                (variants.is_exact ? " determines " : " nearly determines ") + column +
                " except for values that differ only by letter case or blanks, in " +
                counted(variants.rows, "row"),
            "Spell each value in one way, as with trim() and lower()."};
}

}  // namespace

std::vector<FlawText> flaw_texts(const Plan& plan, const EntityModel& model) {
    const Flaws& flaws = model.flaws;
    std::vector<FlawText> texts;
    if (flaws.blank_rows + flaws.header_rows > 0) {
        texts.push_back(stray_rows_text(plan, flaws));
    }
    if (!model.entities.front().key && !flaws.key_of_other_rows &&
        (flaws.differs_only_in_measures || !flaws.near_keys.empty())) {
        texts.push_back(missing_key_text(plan, flaws));
    }
    for (const SpellingVariants& variants : flaws.variants) {
        texts.push_back(variants_text(plan, variants));
    }
    return texts;
}

}  // namespace infine::pg
