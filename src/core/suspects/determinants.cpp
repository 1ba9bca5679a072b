// Obvious errors are first taken for NULL, so that a rule's noise counts only the exceptions that
// could be true, and many typos hide no rule. Then each column that may be a key is tried:
//
// 1. A few pairs of rows that share the key show which columns agree more often than by chance.
// 2. Only those columns are fitted on all rows, and the RuleSelector says which rules are real.
// 3. A column that the key determines, and that determines the key, is not tried as a key again.
//
// Pairs of columns are tried in the same way, for the columns that no single key explains well.
// Last, a rule is dropped if another key explains its column clearly better, because its exceptions
// are then true, as where two towns share a name.
//
// The screening costs the square of the columns, but not the rows. Each fit is linear in the rows.
#include "core/suspects/determinants.h"

#include <cmath>

#include "core/profiles/constants.h"

namespace infine {
namespace {

using RowPairs = Vec<std::pair<Row, Row>>;

// Whether `better` has too few exceptions for those of `worse` to be the same noise.
bool is_clearly_better(const Fit& better, const Fit& worse) {
    const auto seen = double(better.exceptions);
    return kNoiseTolerance * (seen + 2 * std::sqrt(seen + 1) + 1) <
           worse.noise() * double(better.repeats);
}

class DeterminantSearch {
  public:
    DeterminantSearch(SourceRows& source, const RuleSelector& selector)
        : source_(source), selector_(selector) {
        for (SourceColumn& column : source.columns) {
            Vec<bool> is_obvious(column.counts.size());
            double rows = 0;
            double pairs = 0;
            std::size_t values = 0;
            for_each_index(is_obvious.size() - 1, [&](std::size_t index) {
                is_obvious[index + 1] = column.oddness[index + 1] == Oddness::kObviousError;
                const double count = is_obvious[index + 1] ? 0 : column.counts[index + 1];
                rows += count;
                pairs += count * (count - 1);
                values += count > 0 ? 1 : 0;
            });
            if (values > 1 && pairs > 0) {
                columns_.push_back({&column, with_nulls_for(column.codes, is_obvious),
                                    pairs / (rows * (rows - 1)), values});
            }
        }
        std::ranges::stable_sort(columns_, std::greater{}, [](const Column& column) {
            return std::pair(column.source->is_own, column.source->profile.key_score);
        });
    }

    std::vector<Determinant> find() && {
        for (Column& column : columns_) {
            if (may_be_key(column)) {
                try_single(column);
            }
        }
        try_pairs();
        drop_outdone_rules();
        std::ranges::stable_sort(found_, {}, &Determinant::repeats);
        return std::move(found_);
    }

  private:
    struct Column {
        SourceColumn* source;
        // The codes with NULL for each obvious error.
        ColumnPtr codes;
        // The chance that two rows have the same value.
        double chance;
        std::size_t values;
        bool has_equivalent = false;
        double least_noise = 1;
    };
    using Columns = std::vector<const Column*>;

    bool may_be_key(const Column& column) const {
        return !column.has_equivalent && selector_.may_be_key({&column.source->position, 1});
    }

    // No value of the key gives more than its share of the pairs, so that one large group, such as
    // that of a default value, does not decide alone.
    RowPairs pairs_sharing(const Columns& key) const {
        double values = 1;
        for (const Column* part : key) {
            values *= double(part->values);
        }
        const auto most_of_value = Row(2 + 2 * double(kScreeningPairs) / values);
        struct Seen {
            Row last = 0;
            Row rows = 0;
        };
        CountedMap<std::uint64_t, Seen> seen;
        RowPairs pairs;
        for (Row row = 0;
             row < std::min(source_.size(), kScreeningRows) && pairs.size() < kScreeningPairs;
             ++row) {
            const Code first = key.front()->codes->codes[row];
            const Code second = key.back()->codes->codes[row];
            if (first != kNullCode && second != kNullCode) {
                Seen& value = seen[std::uint64_t{first} << 32U | second];
                if (value.rows > 0 && value.rows <= most_of_value) {
                    pairs.emplace_back(value.last, row);
                }
                value = {row, value.rows + 1};
            }
        }
        check_for_interrupts();
        return pairs;
    }

    // Returns how far the pairs' agreement is from chance (0) towards certainty (1).
    static double agreement_on(const Column& column, const RowPairs& pairs) {
        const Codes::Reader codes = column.codes->codes.reader();
        std::size_t compared = 0;
        std::size_t agreeing = 0;
        for (const auto& [first, second] : pairs) {
            const bool is_known = codes[first] != kNullCode && codes[second] != kNullCode;
            compared += is_known ? 1 : 0;
            agreeing += is_known && codes[first] == codes[second] ? 1 : 0;
            if (compared == kScreeningPairs / 8 && agreeing == 0) {
                break;
            }
        }
        return compared == 0 ? 0
                             : (share(agreeing, compared) - column.chance) / (1 - column.chance);
    }

    // Calls fit_of() for each target, and gives those rules that are real.
    Determinant fit_all(const Columns& key, const Columns& targets) const {
        Determinant made;
        std::vector<ColumnPtr> parts;
        for (const Column* part : key) {
            made.key.push_back(part->source);
            parts.push_back(part->codes);
        }
        if (targets.empty()) {
            return made;
        }
        const Key positions = made.positions();
        const Partition groups =
            Partition::by_column(*selector_.group_codes(positions, parts), NullRule::kDistinct);
        made.repeats = groups.size() - groups.ends.size();
        std::vector<std::optional<Fit>> fits(targets.size());
        run_tasks(targets.size(), [&](std::size_t at, std::size_t /*thread*/) {
            fits[at] = fit_of(groups, parts, targets[at]->codes, NullOnRight::kGap,
                              key.size() == 1 ? kMostNoise : kMostNoiseOfPair);
        });
        for (std::size_t at = 0; at < targets.size(); ++at) {
            if (fits[at] && selector_.is_real(positions, *fits[at])) {
                made.dependents.push_back({targets[at]->source, *fits[at]});
            }
        }
        return made;
    }

    void try_single(const Column& key) {
        const RowPairs pairs = pairs_sharing({&key});
        Columns targets;
        // A few pairs agree on a nearly constant column whatever the key, so such a column is
        // fitted only to a key that has shown itself on another.
        bool is_promising = columns_.size() <= kFewColumns;
        for (Column& column : columns_) {
            const double agreement = &column == &key ? 0 : agreement_on(column, pairs);
            if (agreement >= kLeastAgreement && column.source->is_own) {
                targets.push_back(&column);
                is_promising |= column.chance < kNearlyConstant;
            } else if (agreement == 1 && column.values == key.values) {
                column.has_equivalent = true;
            }
        }
        Determinant made = fit_all({&key}, is_promising ? targets : Columns());
        for (const Dependent& dependent : made.dependents) {
            Column& column = *std::ranges::find(columns_, dependent.column, &Column::source);
            column.least_noise = std::min(column.least_noise, dependent.fit.noise());
            if (&column > &key && may_be_key(column) && is_equivalent(column, key, dependent.fit)) {
                column.has_equivalent = true;
            }
        }
        found_.push_back(std::move(made));
    }

    bool is_equivalent(const Column& column, const Column& key, const Fit& forward) const {
        if (2 * column.values < key.values || 2 * key.values < column.values) {
            return false;
        }
        const Determinant reverse = fit_all({&column}, {&key});
        return !reverse.dependents.empty() &&
               !is_clearly_better(reverse.dependents[0].fit, forward) &&
               reverse.dependents[0].fit.noise() <= forward.noise() + kMostNoiseOfPair;
    }

    void try_pairs() {
        Columns parts;
        for (const Column& column : columns_) {
            if (may_be_key(column) && column.source->is_own && parts.size() < kPairedColumns &&
                column.least_noise > kMostNoiseOfPair) {
                parts.push_back(&column);
            }
        }
        for (std::size_t second = 1; second < parts.size(); ++second) {
            for (std::size_t first = 0; first < second; ++first) {
                Columns key{parts[first], parts[second]};
                std::ranges::sort(key, {},
                                  [](const Column* part) { return part->source->position; });
                const RowPairs pairs = pairs_sharing(key);
                Columns targets;
                for (const Column& column : columns_) {
                    if (column.source->is_own && column.least_noise > kMostNoiseOfPair &&
                        column.chance < kNearlyConstant && std::ranges::count(key, &column) == 0 &&
                        agreement_on(column, pairs) >= 1 - 2 * kMostNoiseOfPair) {
                        targets.push_back(&column);
                    }
                }
                found_.push_back(fit_all(key, targets));
            }
        }
    }

    struct Rival {
        const Determinant* determinant;
        Fit fit;
    };

    // A rule is needless if a rival rule for its column is clearly cleaner. So is one whose key the
    // rival's key determines, if the rival has more evidence, more repeats and no more noise.
    static bool is_outdone(const Determinant& determinant, const Fit& fit, const Rival& rival) {
        if (rival.fit.noise() <= kMostNoiseOfPair && is_clearly_better(rival.fit, fit)) {
            return true;
        }
        return rival.fit.bits > fit.bits && rival.fit.repeats >= fit.repeats &&
               rival.fit.noise() <= fit.noise() &&
               std::ranges::all_of(determinant.key, [&](const SourceColumn* part) {
                   return std::ranges::count(rival.determinant->dependents, part,
                                             &Dependent::column) > 0;
               });
    }

    void drop_outdone_rules() {
        const std::vector<Determinant> all = found_;
        CountedMap<const SourceColumn*, Vec<Rival>> rivals_of;
        for (const Determinant& determinant : all) {
            for (const Dependent& dependent : determinant.dependents) {
                rivals_of[dependent.column].push_back({&determinant, dependent.fit});
            }
        }
        for (Determinant& determinant : found_) {
            std::erase_if(determinant.dependents, [&](const Dependent& dependent) {
                check_for_interrupts();
                const Vec<Rival>& rivals = rivals_of[dependent.column];
                const auto stronger = std::ranges::count_if(rivals, [&](const Rival& rival) {
                    return rival.fit.bits > dependent.fit.bits;
                });
                return std::size_t(stronger) >= kMostRulesOfColumn ||
                       std::ranges::any_of(rivals, [&](const Rival& rival) {
                           return is_outdone(determinant, dependent.fit, rival);
                       });
            });
        }
        std::erase_if(found_, [](const Determinant& made) { return made.dependents.empty(); });
    }

    SourceRows& source_;
    const RuleSelector& selector_;
    // The columns that vary and repeat, the best for a key first.
    std::vector<Column> columns_;
    std::vector<Determinant> found_;
};

}  // namespace

Key Determinant::positions() const {
    Key positions;
    for (const SourceColumn* column : key) {
        positions.push_back(column->position);
    }
    return positions;
}

ColumnPtr Determinant::group_codes(const RuleSelector& selector) const {
    std::vector<ColumnPtr> parts;
    for (const SourceColumn* column : key) {
        parts.push_back(column->codes);
    }
    return selector.group_codes(positions(), parts);
}

std::vector<Determinant> find_determinants(SourceRows& source, const RuleSelector& selector) {
    return DeterminantSearch(source, selector).find();
}

}  // namespace infine
