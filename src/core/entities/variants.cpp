#include "core/entities/variants.h"

#include "core/entities/projections.h"
#include "core/profiles/constants.h"
#include "core/profiles/spelling.h"

namespace infine {
namespace {

struct FoldedColumn {
    // Each row has the code of the commonest spelling of its value. Null if no value has two.
    ColumnPtr column;
    std::uint64_t values = 0;
    std::uint64_t changed_rows = 0;
};

FoldedColumn folded(const CodedColumn& column, const Output& output, std::uint64_t value_count) {
    const ColumnValues values(column, output);
    if (!values.has_texts()) {
        return {};
    }
    const auto fold = [&](Code code) { return folded_text(values.text(code), values.is_utf8()); };
    const Rows counts = count_codes_of(column);
    struct Spelling {
        std::uint64_t hash;
        Code code;
    };
    Vec<Spelling> spellings;
    InterruptThrottle throttle;
    for (Code code = 1; code < counts.size(); ++code) {
        throttle.advance(8 + values.text(code).size());
        if (counts[code] > 0) {
            extend(spellings, 1, {BytesDictionary::hash_of(fold(code)), code});
        }
    }
    std::ranges::sort(spellings, [&](const Spelling& a, const Spelling& b) {
        throttle.advance();
        return std::pair(a.hash, counts[b.code]) < std::pair(b.hash, counts[a.code]);
    });
    FoldedColumn result{nullptr, value_count, 0};
    auto usual = filled<Vec<Code>>(counts.size());
    std::size_t first = 0;
    for_each_index(spellings.size(), [&](std::size_t at) {
        first = spellings[at].hash == spellings[first].hash ? first : at;
        const Code code = spellings[at].code;
        const bool is_variant = at > first && fold(code) == fold(spellings[first].code);
        usual[code] = is_variant ? spellings[first].code : code;
        result.values -= is_variant ? 1 : 0;
        result.changed_rows += is_variant ? counts[code] : 0;
    });
    if (result.changed_rows > 0) {
        result.column = generate_column(column.codes.size(), column.code_limit,
                                        [&](std::size_t row) { return usual[column.codes[row]]; });
    }
    return result;
}

const Candidate* coarsest_key_of(ProfiledTable& table, const std::vector<Candidate>& candidates,
                                 Position column, const FoldedColumn& spelt) {
    const Candidate* best = nullptr;
    for (const Candidate& candidate : candidates) {
        if (candidate.determines(column) || (best != nullptr && best->values <= candidate.values) ||
            !table.deleted(*table.partition(candidate.key), *spelt.column, spelt.values)) {
            continue;
        }
        const Fit fit = KeyGroups(table, *table.rows(), candidate.key).fit(spelt.column);
        best = table.selector().is_real(candidate.key, fit) ? &candidate : best;
    }
    return best;
}

}  // namespace

std::vector<SpellingVariants> find_variants(ProfiledTable& table,
                                            std::vector<Candidate>& candidates) {
    // A sample could not show that the key determines the column.
    if (table.whole().is_sampled() || candidates.empty()) {
        return {};
    }
    std::vector<SpellingVariants> found;
    for (Position column = 0; column < table.width(); ++column) {
        const std::uint64_t values = table.profile(column).values;
        // Among values that hardly repeat, there is no dependency to lose.
        if (table.output(column).category != TypeCategory::kText ||
            share(values, table.row_count()) > kMostValuesPerRow) {
            continue;
        }
        const FoldedColumn spelt = folded(table.column(column), table.output(column), values);
        const Candidate* owner =
            spelt.column == nullptr ? nullptr : coarsest_key_of(table, candidates, column, spelt);
        if (owner == nullptr) {
            continue;
        }
        const bool is_exact = find_conflicts(*table.partition(owner->key), *spelt.column).empty();
        found.push_back({owner->key, column, spelt.changed_rows, is_exact});
        const Key key = owner->key;
        std::erase_if(candidates, [&](const Candidate& other) {
            return other.key == Key{column} && other.sources.empty() && other.determines(key) &&
                   table.is_better_key(key, other.key);
        });
    }
    return found;
}

}  // namespace infine
