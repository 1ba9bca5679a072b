#include "pg/call/rule_arguments.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/runtime/interrupts.h"
#include "pg/backend/fence.h"
#include "pg/backend/subtransaction.h"
#include "pg/call/arguments.h"
#include "pg/call/messages.h"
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

constexpr const char* kNullHint =
    "Name columns of the query. An empty lhs, '{}', asks whether rhs is constant.";
constexpr const char* kEmptyLhsHint = "An empty lhs is written '{}'.";
constexpr const char* kEmptyRhsHint = "Leave rhs out to test a key.";

std::vector<std::string> names_in(Datum array, const std::string& side) {
    Datum* values = nullptr;
    bool* nulls = nullptr;
    int count = 0;
    guarded([&] {
        deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &values,
                          &nulls, &count);
    });
    std::vector<std::string> names;
    for (int at = 0; at < count; ++at) {
        if (nulls[at]) {
            refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, side + " must not contain nulls", kNullHint);
        }
        names.emplace_back(guarded([&] { return TextDatumGetCString(values[at]); }));
    }
    return names;
}

// Returns the elements if the text is an array literal.
std::optional<std::vector<std::string>> array_in_text(const std::string& text,
                                                      const std::string& side) {
    std::string literal = trimmed(text);
    // The bounds may come first, as in [1:2]={a,b}.
    if (!literal.starts_with('{') && !(literal.starts_with('[') && literal.ends_with('}'))) {
        return std::nullopt;
    }
    Datum array = 0;
    in_read_only_subtransaction([&] {
        array =
            guarded([&] { return OidInputFunctionCall(F_ARRAY_IN, literal.data(), TEXTOID, -1); });
    });
    return names_in(array, side);
}

std::set<Position> columns_of_names(const std::vector<std::string>& names, ColumnFinder& finder) {
    std::set<Position> columns;
    for (const std::string& name : names) {
        const std::vector<Position> listed = finder.listed_in(name);
        columns.insert(listed.begin(), listed.end());
    }
    return columns;
}

// An array literal of exact names means those columns, as it does for text[], even if a column is
// named like the whole literal.
std::set<Position> columns_of_text(const std::string& text, const std::string& side,
                                   ColumnFinder& finder) {
    const std::optional<Position> whole = finder.exactly(text);
    std::optional<std::vector<std::string>> names;
    try {
        names = array_in_text(text, side);
    } catch (const PgError& error) {
        if (!whole || ERRCODE_TO_CATEGORY(error.data()->sqlerrcode) != ERRCODE_DATA_EXCEPTION) {
            throw;
        }
    }
    const auto is_exact = [&](const std::string& name) { return finder.exactly(name).has_value(); };
    if (names && (!whole || std::ranges::all_of(*names, is_exact))) {
        return columns_of_names(*names, finder);
    }
    return columns_of_names({text}, finder);
}

// Tells whether the function takes text for lhs. If so, the caller also needs EXECUTE on the text[]
// overload, so that revoking that overload closes both. Call this inside guarded().
bool takes_text(Oid function, int lhs) {
    Oid* types = nullptr;
    int count = 0;
    get_func_signature(function, &types, &count);
    if (types[lhs] != TEXTOID) {
        return false;
    }
    types[lhs] = TEXTARRAYOID;
    const char* name = get_func_name(function);
    const Oid sibling = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                                        PointerGetDatum(buildoidvector(types, count)),
                                        ObjectIdGetDatum(get_func_namespace(function)));
    if (OidIsValid(sibling) &&
        !DatumGetBool(DirectFunctionCall2(has_function_privilege_id, ObjectIdGetDatum(sibling),
                                          CStringGetTextDatum("EXECUTE")))) {
        aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION, name);
    }
    return true;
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
    if (const std::vector<Position> whole = best_matches(text); !whole.empty()) {
        const auto fits = [&](const std::string& item) { return !best_matches(item).empty(); };
        if (items.size() > 1 && std::ranges::all_of(items, fits)) {
            refuse(ERRCODE_AMBIGUOUS_COLUMN, "column " + in_quotes(text) + " is ambiguous",
                   "Use " + names_at(whole, " or ") + ", or an array for several columns.",
                   all_columns());
        }
        return {unique_match(text)};
    }
    std::vector<Position> positions(items.size());
    std::ranges::transform(items, positions.begin(),
                           [&](const std::string& item) { return unique_match(item); });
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
    // Once letter case is ignored, an output's own name ranks no higher than the name of its source
    // column.
    for (std::size_t position = 0; position < names.size(); ++position) {
        folded_[1][position].push_back(folded_[0][position].front());
    }
    folded_.erase(folded_.begin());
}

std::vector<Position> ColumnFinder::best_matches(const std::string& name) {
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

Position ColumnFinder::unique_match(const std::string& name) {
    const std::vector<Position> fits = best_matches(name);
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

RuleArguments::RuleArguments(FunctionCallInfo fcinfo, int first) {
    const bool is_text = guarded([&] { return takes_text(fcinfo->flinfo->fn_oid, first); });
    if (PG_ARGISNULL(first)) {
        refuse(ERRCODE_NULL_VALUE_NOT_ALLOWED, "lhs must not be null", kNullHint);
    }
    if (is_text) {
        lhs_text_ = text_argument(fcinfo, first);
    } else {
        lhs_names_ = names_in(PG_GETARG_DATUM(first), "lhs");
    }
    if (!PG_ARGISNULL(first + 1)) {
        rhs_ = text_argument(fcinfo, first + 1);
    }
}

Rule RuleArguments::resolve(const AnalysedQuery& query) const {
    ColumnFinder finder(query, kEmptyLhsHint);
    const std::set<Position> lhs = lhs_text_ ? columns_of_text(*lhs_text_, "lhs", finder)
                                             : columns_of_names(lhs_names_, finder);
    if (!rhs_) {
        return {{lhs.begin(), lhs.end()}, kNoRhs};
    }
    ColumnFinder rhs_finder(query, kEmptyRhsHint);
    const std::optional<Position> exact = rhs_finder.exactly(*rhs_);
    const std::set<Position> rhs =
        exact ? std::set{*exact} : columns_of_text(*rhs_, "rhs", rhs_finder);
    if (rhs.size() != 1) {
        refuse(ERRCODE_INVALID_PARAMETER_VALUE,
               "rhs must name one column, not " + std::to_string(rhs.size()),
               rhs.empty() ? kEmptyRhsHint : "Make one call for each column on the right.");
    }
    return {{lhs.begin(), lhs.end()}, *rhs.begin()};
}

NamedRule RuleArguments::as_written() const {
    if (!lhs_text_) {
        return {lhs_names_, rhs_};
    }
    return {array_in_text(*lhs_text_, "lhs").value_or(split_outside_quotes(*lhs_text_, ',')), rhs_};
}

NamedRule named(const Plan& plan, const Rule& rule) {
    return {names_at(plan, rule.lhs),
            rule.is_key() ? std::nullopt : std::optional(plan.outputs[rule.rhs].name)};
}

std::string text_of(const NamedRule& rule) {
    const std::string lhs = separated(rule.lhs, ", ");
    return rule.rhs ? (lhs.empty() ? "{}" : lhs) + " -> " + *rule.rhs : "key (" + lhs + ")";
}

void notify_empty_result() {
    guarded([] { ereport(NOTICE, errmsg("query returns no rows, so every dependency holds")); });
}

}  // namespace infine::pg
