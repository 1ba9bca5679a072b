#include "pg/call/suspect_text.h"

#include <numeric>

#include "core/profiles/column_values.h"
#include "core/profiles/spelling.h"
#include "core/relations/row_relation.h"
#include "pg/backend/memory_scope.h"
#include "pg/call/messages.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMaxQuoteBytes = 60;

std::string listed(const std::vector<std::string>& names) {
    return separated(names, " and ");
}

std::string in_quotes(const std::optional<std::string>& text, std::size_t longest) {
    if (!text) {
        return "NULL";
    }
    return "'" + (text->size() > longest ? clipped(*text, longest) + "..." : *text) + "'";
}

// "499 of the 500 rows"
std::string share_of_rows(const Reason& reason) {
    return std::to_string(reason.agreeing) + " of the " + counted(reason.compared, "row");
}

const char* has_or_have(const Reason& reason) {
    return reason.agreeing == 1 ? " has " : " have ";
}

std::string signals_as_json(const Suspect& suspect) {
    std::string text = "[" + std::to_string(int(suspect.reason.symptom));
    for (const float signal : suspect.signals) {
        text += signal == 0 ? ",0" : "," + std::to_string(signal).substr(0, 5);
    }
    return text + "]";
}

}  // namespace

std::string SuspectWriter::quoted_value(const Suspect& suspect, std::size_t longest) {
    return quoted(suspects_.columns[suspect.column], suspect.row, longest);
}

std::optional<std::string> SuspectWriter::suggested_text(const Suspect& suspect) {
    const Reason& reason = suspect.reason;
    if (!reason.suggested_text.empty()) {
        return std::string(reason.suggested_text);
    }
    return reason.suggestion.value_or(kNullCode) == kNullCode
               ? std::nullopt
               : values_.text(suspects_.columns[suspect.column], row_with_suggestion(suspect));
}

std::string SuspectWriter::quoted_suggestion(const Suspect& suspect, std::size_t longest) {
    return in_quotes(suggested_text(suspect), longest);
}

Row SuspectWriter::row_with_suggestion(const Suspect& suspect) {
    const Reason& reason = suspect.reason;
    ColumnList group;
    for (const Position output : (reason.is_of_vote() ? reason.key : reason.witnesses).list()) {
        group.push_back(suspects_.columns[output]);
    }
    return values_.typical_row(suspects_.columns[suspect.column],
                               suspect.reason.suggestion.value_or(kNullCode), group, suspect.row);
}

// Above a grouping, an output of USING may stand in for a key's column. It has the value of one
// side only, which the other may write differently.
bool SuspectWriter::shows_own_value(ColumnId shown, ColumnId own) const {
    if (shown == own || !has_loose_equality(query_.type_of(own))) {
        return true;
    }
    const Plan& plan = query_.plan();
    const auto output = std::ranges::find(suspects_.columns, shown) - suspects_.columns.begin();
    const std::vector<ColumnId>& meant = plan.outputs.at(output).stands_for;
    const auto first = std::ranges::find_if(meant, [&](ColumnId column) {
        return !plan.steps[plan.columns[column].origin].is_run_whole;
    });
    return first != meant.end() && *first == own;
}

bool SuspectWriter::has_source_key(const Suspect& suspect) const {
    const auto& [table, key] = suspects_.sources[suspect.column];
    if (!table || key.empty()) {
        return false;
    }
    for (std::size_t part = 0; part < key.size(); ++part) {
        // A key with a NULL belongs to a row that an outer join or a grouping set has made up.
        if (suspects_.rows->code(key[part], suspect.row) == kNullCode ||
            !shows_own_value(key[part], query_.plan().steps[*table].primary_key[part])) {
            return false;
        }
    }
    return true;
}

bool SuspectWriter::is_only_row_with(const Key& outputs, Row row) {
    const auto [entry, is_new] = is_unique_.try_emplace(outputs);
    Vec<bool>& is_unique = entry->second;
    if (is_new) {
        ColumnList columns;
        for (const Position output : outputs) {
            columns.push_back(suspects_.columns[output]);
        }
        const ColumnPtr combined = combined_column(*suspects_.rows, columns);
        const Rows sizes = count_codes_of(*combined);
        is_unique.resize(combined->codes.size());
        for_each_index(is_unique.size(),
                       [&](std::size_t at) { is_unique[at] = sizes[combined->codes[at]] == 1; });
    }
    return is_unique[row];
}

// Under nulls => 'distinct', rows with a NULL may share their values of the grain.
Json SuspectWriter::row_key_of(Row row) {
    if (is_only_row_with(suspects_.row_key, row)) {
        return values_.object(suspects_.row_key, row);
    }
    Key all(suspects_.columns.size());
    std::iota(all.begin(), all.end(), Position{0});
    return is_only_row_with(all, row) ? values_.object(all, row) : Json();
}

std::string SuspectWriter::place_of(const Suspect& suspect) {
    const ScratchMemory scratch;
    std::vector<std::string> parts;
    const auto add = [&](const std::string& name, ColumnId column) {
        parts.push_back(name + " = " + quoted(column, suspect.row, kMaxQuoteBytes));
    };
    const auto& [table, key] = suspects_.sources[suspect.column];
    if (table && has_source_key(suspect)) {
        for (std::size_t part = 0; part < key.size(); ++part) {
            add(query_.name_of_column(query_.plan().steps[*table].primary_key[part]), key[part]);
        }
        return query_.table_name(*table) + ", " + separated(parts, ", ");
    }
    for (const Position output : suspects_.row_key) {
        add(query_.plan().outputs[output].name, suspects_.columns[output]);
    }
    return separated(parts, ", ");
}

std::string SuspectWriter::quoted(ColumnId column, Row row, std::size_t longest) {
    return in_quotes(values_.text(column, row), longest);
}

// Names a difference that a reader cannot see, or easily overlooks.
std::string SuspectWriter::unseen_difference(const Suspect& suspect) {
    const bool is_utf8 = query_.plan().outputs[suspect.column].is_utf8;
    const ColumnId column = suspects_.columns[suspect.column];
    std::optional<std::string> value = values_.text(column, suspect.row);
    std::optional<std::string> right = suggested_text(suspect);
    // The padding of char(n) is no part of the value.
    const Oid type = query_.type_of(query_.plan().outputs[suspect.column].as_written).type;
    if (value && right && guarded([&] { return getBaseType(type); }) == BPCHAROID) {
        value->erase(value->find_last_not_of(' ') + 1);
        right->erase(right->find_last_not_of(' ') + 1);
    }
    if (!value || !right || folded_text(*value, is_utf8) != folded_text(*right, is_utf8)) {
        return "";
    }
    if (const auto blank = stray_blank_in(*value, is_utf8);
        blank != stray_blank_in(*right, is_utf8)) {
        return blank ? "has " + std::string(*blank)
                     : "lacks " + std::string(*stray_blank_in(*right, is_utf8));
    }
    return without_stray_blanks(*value, is_utf8) != without_stray_blanks(*right, is_utf8)
               ? "differs in letter case"
               : "differs in its blanks";
}

std::string SuspectWriter::reason_from_group(const Suspect& suspect) {
    const Reason& reason = suspect.reason;
    const std::string key = listed(names_at(query_.plan(), reason.key.list()));
    const std::string witnesses = listed(names_at(query_.plan(), reason.witnesses.list()));
    const std::string right = quoted_suggestion(suspect, kMaxQuoteBytes);
    std::string text;
    if (reason.is_of_vote()) {
        text = share_of_rows(reason) + " with this " + key + has_or_have(reason) + right;
        const bool is_one = reason.witnesses.list().size() == 1;
        text += witnesses.empty() ? "" : ", and " + witnesses + (is_one ? " agrees" : " agree");
    } else if (reason.symptom == Symptom::kForeignRow) {
        text = "the other rows with this " + key + " differ in " + witnesses +
               " and in further columns";
    } else if (reason.suggestion) {
        text = counted(reason.agreeing, "other row") + " with this " + witnesses +
               has_or_have(reason) + right;
    } else {
        text = "the other rows with this " + witnesses + " have another " + key;
    }
    const std::string difference = unseen_difference(suspect);
    return difference.empty() ? text : text + "; this value " + difference;
}

std::string SuspectWriter::reason_from_column(const Suspect& suspect) {
    const Reason& reason = suspect.reason;
    const ColumnId column = suspects_.columns[suspect.column];
    const std::string right = quoted_suggestion(suspect, kMaxQuoteBytes);
    const std::string which_rows = ", which " + counted(reason.agreeing, "row") + " have";
    const auto example = [&] {
        return quoted(column, values_.typical_row(column, reason.example, {}, suspect.row),
                      kMaxQuoteBytes);
    };
    switch (reason.symptom) {
        case Symptom::kLoneNull:
            return "it is NULL, and " + counted(reason.agreeing, "other row") + " have a value";
        case Symptom::kPlaceholder:
        case Symptom::kSentinel:
            return "it looks like a placeholder for a missing value";
        case Symptom::kStrayBlank:
            return "it " + unseen_difference(suspect);
        case Symptom::kExportDamage:
            return "it looks like " + right + ", escaped or encoded once too often";
        case Symptom::kCaseVariant:
            return "it " + unseen_difference(suspect) + ", and is otherwise " + right + which_rows;
        case Symptom::kNearSpelling:
        case Symptom::kNearNumber:
            return "it is rare, and spelt nearly as " + right + which_rows;
        case Symptom::kMisspeltWord:
            return "one of its words is rare, and spelt nearly as a word that occurs " +
                   counted(reason.agreeing, "time");
        case Symptom::kNotANumber:
            return share_of_rows(reason) +
                   " have a plain number, and this value is written otherwise";
        case Symptom::kOddCase:
            return share_of_rows(reason) + " have the letter case of " + example();
        case Symptom::kOddPattern:
        case Symptom::kOddLength:
            return share_of_rows(reason) + " are written like " + example();
        default:
            return "it has a kind of character that " + share_of_rows(reason) + " lack";
    }
}

std::string SuspectWriter::reason_for(const Suspect& suspect) {
    if (!suspect.signals.empty()) {
        return signals_as_json(suspect);
    }
    return suspect.reason.symptom <= Symptom::kForeignRow ? reason_from_group(suspect)
                                                          : reason_from_column(suspect);
}

Json SuspectWriter::suggestion_of(const Suspect& suspect) {
    const Reason& reason = suspect.reason;
    if (!reason.suggestion) {
        return reason.suggested_text.empty() ? Json() : Json::string(reason.suggested_text);
    }
    return reason.suggestion == kNullCode
               ? Json::null()
               : values_.cell(suspects_.columns[suspect.column], row_with_suggestion(suspect));
}

SuspectText SuspectWriter::describe(const Suspect& suspect) {
    const ScratchMemory scratch;
    const ColumnId column = suspects_.columns[suspect.column];
    SuspectText text;
    // The fit of the weights lists millions of cells, and needs only the source's key.
    if (suspect.signals.empty()) {
        text.row_key = row_key_of(suspect.row);
        text.value = values_.cell(column, suspect.row);
        text.suggestion = suggestion_of(suspect);
    }
    text.reason = reason_for(suspect);
    const auto& [table, key] = suspects_.sources[suspect.column];
    if (table) {
        text.source = query_.table_name(*table);
        std::vector<std::pair<std::string, Json>> fields;
        for (std::size_t part = 0; part < key.size(); ++part) {
            fields.emplace_back(
                query_.name_of_column(query_.plan().steps[*table].primary_key[part]),
                values_.cell(key[part], suspect.row));
        }
        text.source_key = has_source_key(suspect) ? Json::object(fields) : Json();
    }
    return text;
}

}  // namespace infine::pg
