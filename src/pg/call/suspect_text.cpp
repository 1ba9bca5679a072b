#include "pg/call/suspect_text.h"

#include <numeric>

#include "core/profiles/column_values.h"
#include "core/relations/row_relation.h"
#include "pg/backend/memory_scope.h"
#include "pg/call/messages.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMaxQuoteBytes = 60;
constexpr std::size_t kMaxWitnesses = 2;

std::string listed(std::vector<std::string> names) {
    names.resize(std::min(names.size(), kMaxWitnesses));
    return separated(names, " and ");
}

}  // namespace

std::string SuspectWriter::quoted_value(const Finding& finding, std::size_t longest) {
    return quoted(suspects_.columns[finding.column], finding.thing, longest);
}

std::string SuspectWriter::quoted_suggestion(const Finding& finding, std::size_t longest) {
    return finding.suggestion == kNullCode
               ? "NULL"
               : quoted(suspects_.columns[finding.column], row_with_suggestion(finding), longest);
}

Row SuspectWriter::row_with_suggestion(const Finding& finding) {
    const Reason& reason = finding.reason;
    ColumnList group;
    for (const Position output :
         reason.sort == Reason::Sort::kOutvoted ? reason.key : reason.witnesses) {
        group.push_back(suspects_.columns[output]);
    }
    return values_.typical_row(suspects_.columns[finding.column],
                               finding.suggestion.value_or(kNullCode), group, finding.thing);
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

bool SuspectWriter::has_source_key(const Finding& finding) const {
    const auto& [table, key] = suspects_.sources[finding.column];
    if (!table || key.empty()) {
        return false;
    }
    for (std::size_t part = 0; part < key.size(); ++part) {
        // A key with a NULL belongs to a row that an outer join or a grouping set has made up.
        if (suspects_.rows->code(key[part], finding.thing) == kNullCode ||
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

std::string SuspectWriter::place_of(const Finding& finding) {
    const ScratchMemory scratch;
    std::vector<std::string> parts;
    const auto add = [&](const std::string& name, ColumnId column) {
        parts.push_back(name + " = " + quoted(column, finding.thing, kMaxQuoteBytes));
    };
    const auto& [table, key] = suspects_.sources[finding.column];
    if (table && has_source_key(finding)) {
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
    const std::optional<std::string> text = values_.text(column, row);
    if (!text) {
        return "NULL";
    }
    return "'" + (text->size() > longest ? clipped(*text, longest) + "..." : *text) + "'";
}

std::string SuspectWriter::reason_for(const Finding& finding) {
    const Reason& reason = finding.reason;
    const std::vector<std::string> witnesses = names_at(query_.plan(), reason.witnesses);
    const std::string right = finding.suggestion ? quoted_suggestion(finding, kMaxQuoteBytes) : "";
    const std::string have = reason.agreeing == 1 ? " has " : " have ";
    if (reason.sort == Reason::Sort::kMisspelt) {
        return "it is rare, and spelt nearly as " + right + ", which " +
               counted(reason.agreeing, "row") + " have";
    }
    if (reason.sort == Reason::Sort::kOtherKey) {
        return counted(reason.agreeing, "other row") + " with this " + listed(witnesses) + have +
               right;
    }
    const std::string group = "the " + counted(reason.voters, "row") + " with this " +
                              listed(names_at(query_.plan(), reason.key));
    if (!finding.suggestion) {
        return "several other values are more common among " + group;
    }
    return std::to_string(reason.agreeing) + " of " + group + have + right +
           (witnesses.empty()
                ? ""
                : ", and " + listed(witnesses) + (witnesses.size() == 1 ? " agrees" : " agree"));
}

SuspectText SuspectWriter::describe(const Finding& finding) {
    const ScratchMemory scratch;
    const ColumnId column = suspects_.columns[finding.column];
    SuspectText text;
    text.row_key = row_key_of(finding.thing);
    text.value = values_.cell(column, finding.thing);
    if (const std::optional<Code> right = finding.suggestion) {
        text.suggestion =
            *right == kNullCode ? Json::null() : values_.cell(column, row_with_suggestion(finding));
    }
    text.reason = reason_for(finding);
    const auto& [table, key] = suspects_.sources[finding.column];
    if (table) {
        text.source = query_.table_name(*table);
        std::vector<std::pair<std::string, Json>> fields;
        for (std::size_t part = 0; part < key.size(); ++part) {
            fields.emplace_back(
                query_.name_of_column(query_.plan().steps[*table].primary_key[part]),
                values_.cell(key[part], finding.thing));
        }
        text.source_key = has_source_key(finding) ? Json::object(fields) : Json();
    }
    return text;
}

}  // namespace infine::pg
