#include "pg/call/column_finder.h"

#include <algorithm>
#include <numeric>

#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/printing/names.h"

namespace infine::pg {
namespace {

std::string in_quotes(const std::string& name) {
    return '"' + name + '"';
}

std::vector<DottedName> each_folded(std::vector<DottedName> names) {
    for (DottedName& name : names) {
        check_for_interrupts();
        name = folded(name);
    }
    return names;
}

std::vector<std::string> list_items(const std::string& text) {
    const std::string list = trimmed(text);
    const bool is_enclosed = list.starts_with('(') && list.ends_with(')');
    return split_outside_quotes(is_enclosed ? list.substr(1, list.size() - 2) : list, ',');
}

}  // namespace

std::optional<Position> ColumnFinder::exactly(const std::string& name) const {
    check_for_interrupts();
    const std::vector<Output>& outputs = query_.plan().outputs;
    const auto found = std::ranges::find(outputs, name, &Output::name);
    if (found == outputs.end()) {
        return std::nullopt;
    }
    return static_cast<Position>(found - outputs.begin());
}

std::vector<Position> ColumnFinder::listed_in(const std::string& text) {
    if (const std::optional<Position> exact = exactly(text)) {
        return {*exact};
    }
    const std::vector<std::string> items = list_items(text);
    if (const std::vector<Position> whole = best_fits(text); !whole.empty()) {
        const auto fits = [&](const std::string& item) { return !best_fits(item).empty(); };
        if (items.size() > 1 && std::ranges::all_of(items, fits)) {
            refuse(ERRCODE_AMBIGUOUS_COLUMN, "column " + in_quotes(text) + " is ambiguous",
                   "Use " + names_at(whole, " or ") + ", or an array for several columns.",
                   all_columns());
        }
        return {only_fit(text)};
    }
    std::vector<Position> positions(items.size());
    std::ranges::transform(items, positions.begin(),
                           [&](const std::string& item) { return only_fit(item); });
    return positions;
}

void ColumnFinder::list_spellings() {
    Spellings names;
    Spellings own;
    Spellings merged;
    for (const OutputSources& sources : query_.output_sources()) {
        const DottedName name{query_.plan().outputs[names.size()].name};
        names.push_back({name});
        own.push_back(sources.own);
        merged.push_back(sources.merged);
    }
    as_written_ = {names, own, merged};
    folded_ = as_written_;
    for (Spellings& spellings : folded_) {
        std::ranges::transform(spellings, spellings.begin(), each_folded);
    }
    // In another letter case, a name that one column has whole is no better than a shared one.
    for (std::size_t position = 0; position < names.size(); ++position) {
        folded_[1][position].push_back(folded_[0][position].front());
    }
    folded_.erase(folded_.begin());
}

std::vector<Position> ColumnFinder::best_fits(const std::string& name) {
    if (as_written_.empty()) {
        list_spellings();
    }
    std::vector<Position> fits;
    const auto search = [&](const std::vector<Spellings>& ranks,
                            const std::vector<DottedName>& readings) {
        for (auto rank = ranks.begin(); rank != ranks.end() && fits.empty(); ++rank) {
            check_for_interrupts();
            for (std::size_t position = 0; position < rank->size(); ++position) {
                if (std::ranges::find_first_of(readings, (*rank)[position]) != readings.end()) {
                    fits.push_back(static_cast<Position>(position));
                }
            }
        }
    };
    const std::vector<DottedName> readings = readings_of_name(name);
    search(as_written_, readings);
    search(folded_, each_folded(readings));
    return fits;
}

Position ColumnFinder::only_fit(const std::string& name) {
    const std::vector<Position> fits = best_fits(name);
    if (fits.size() > 1) {
        refuse(ERRCODE_AMBIGUOUS_COLUMN, "column " + in_quotes(name) + " is ambiguous",
               "Use " + names_at(fits, " or ") + '.', all_columns());
    }
    if (fits.empty()) {
        refuse(ERRCODE_UNDEFINED_COLUMN,
               "column " + in_quotes(name) + " is not in the query's result",
               name.empty() ? hint_if_empty_ : kUnknownNameHint, all_columns());
    }
    return fits.front();
}

std::string ColumnFinder::names_at(const std::vector<Position>& positions,
                                   const char* separator) const {
    std::vector<std::string> names(positions.size());
    std::ranges::transform(positions, names.begin(),
                           [&](Position at) { return in_quotes(query_.plan().outputs[at].name); });
    return separated(names, separator);
}

std::string ColumnFinder::all_columns() const {
    std::vector<Position> all(query_.plan().outputs.size());
    std::iota(all.begin(), all.end(), Position{0});
    return all.empty() ? "The query has no columns."
                       : "The query's columns are " + names_at(all, ", ") + '.';
}

}  // namespace infine::pg
