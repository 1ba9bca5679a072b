#include "pg/call/suspect_text.h"

#include "pg/backend/scratch_memory.h"
#include "pg/call/wording.h"

namespace infine::pg {
namespace {

constexpr std::size_t kLongestQuote = 60;
constexpr std::size_t kMostWitnesses = 2;

std::string listed(std::vector<std::string> names) {
    names.resize(std::min(names.size(), kMostWitnesses));
    return separated(names, " and ");
}

}  // namespace

std::string SuspectWriter::quoted(Position column, Code code, std::size_t longest) {
    return quoted_value(suspects_.columns[column], code, longest);
}

std::string SuspectWriter::place_of(const Finding& finding) {
    const ScratchMemory scratch;
    std::vector<std::string> parts;
    const auto add = [&](const std::string& name, ColumnId column) {
        parts.push_back(
            name + " = " +
            quoted_value(column, suspects_.rows->code(column, finding.thing), kLongestQuote));
    };
    const auto& [table, key] = suspects_.sources[finding.column];
    if (table && !key.empty()) {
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

std::string SuspectWriter::quoted_value(ColumnId column, Code code, std::size_t longest) {
    if (code == kNullCode) {
        return "NULL";
    }
    const std::string text = values_.reader(column).text(code);
    return "'" + (text.size() > longest ? clipped(text, longest) + "..." : text) + "'";
}

std::string SuspectWriter::reason_for(const Finding& finding) {
    const Reason& reason = finding.reason;
    const std::vector<std::string> witnesses = names_at(query_.plan(), reason.witnesses);
    const std::string right =
        finding.suggestion ? quoted(finding.column, *finding.suggestion, kLongestQuote) : "";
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
    text.row_key = values_.object(suspects_.row_key, finding.thing);
    text.value = values_.cell(column, finding.thing);
    if (const std::optional<Code> right = finding.suggestion) {
        text.suggestion = *right == kNullCode ? Json::null() : values_.reader(column).json(*right);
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
        text.source_key = fields.empty() ? Json() : Json::object(fields);
    }
    return text;
}

}  // namespace infine::pg
