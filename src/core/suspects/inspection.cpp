// The values of all sources are checked first, because the rate of obvious errors is evidence too:
// a doubtful cell is more likely wrong in a column or a result that has many obvious errors. Then
// each source's determinants vote, from the finest to the coarsest. Only then is it known which
// cells some group confirms, and each piece of evidence becomes a confidence.
#include "core/suspects/inspection.h"

#include <cmath>
#include <map>
#include <numeric>

#include "core/profiles/constants.h"
#include "core/profiles/spelling.h"
#include "core/relations/buckets.h"
#include "core/suspects/value_checks.h"
#include "core/suspects/voting.h"

namespace infine {
namespace {

// A value that many rows share is one mistake or none, so it counts as a few at most.
double obvious_errors_of(const SourceColumn& column, Code code) {
    return column.oddness[code] == Oddness::kObviousError
               ? double(std::min<std::size_t>(column.counts[code], kSmallGroup))
               : 0;
}

// A value without stray blanks is never the wrong one, however many rows have them.
bool only_adds_blanks(const SourceColumn& column, Code code, const Reason& reason) {
    const ColumnValues& values = column.values;
    const Code suggestion = reason.suggestion.value_or(kNullCode);
    return values.has_texts() && code != kNullCode && suggestion != kNullCode &&
           values.text(suggestion).size() <= kLongestSpelling &&
           without_stray_blanks(values.text(suggestion), values.is_utf8()) == values.text(code);
}

class ErrorRates {
  public:
    explicit ErrorRates(const std::vector<SourceRows>& sources) {
        for (const SourceRows& source : sources) {
            for (const SourceColumn& column : source.columns) {
                if (column.is_own) {
                    Count& count = columns_[column.position];
                    count.rows = double(source.size());
                    for_each_index(column.counts.size(), [&](std::size_t code) {
                        count.errors += obvious_errors_of(column, Code(code));
                    });
                    total_.rows += count.rows;
                    total_.errors += count.capped_errors();
                }
            }
        }
    }

    // A value is no evidence against itself, so its `own_errors` are left out.
    void add_signals(const SourceColumn& column, double own_errors, Signals& signals) const {
        const Count& count = columns_.at(column.position);
        const double in_column = (count.errors - own_errors) / count.rows;
        const double elsewhere =
            (total_.errors - count.capped_errors()) / (total_.rows - count.rows + 1);
        signals.set(Signal::kColumnErrors, capped_log(1 + in_column / kLeastNoise, kManyRows));
        signals.set(Signal::kTableErrors, capped_log(1 + elsewhere / kRareErrorRate, kManyRows));
    }

  private:
    struct Count {
        // One spoilt column says little of the others.
        double capped_errors() const { return std::min(errors, kMostShareOfOddForm * rows); }

        double rows = 0;
        double errors = 0;
    };

    std::map<Position, Count> columns_;
    Count total_;
};

class SourceInspector final : public EvidenceSink {
  public:
    SourceInspector(SourceRows& source, const ErrorRates& rates, const SuspectOptions& options)
        : source_(source), rates_(rates), options_(options), from_votes_(source.columns.size()) {}

    bool is_strong_enough(const SourceColumn& column, Evidence& evidence) const override {
        rates_.add_signals(column, 0, evidence.signals);
        evidence.signals.set(Signal::kUnconfirmed, 1);
        evidence.signals.set(Signal::kKnownEntity, 1);
        return rounded_confidence(evidence) >= least_kept();
    }

    void add(const SourceColumn& column, Row row, const Evidence& evidence) override {
        extend(from_votes_[std::size_t(&column - source_.columns.data())], 1, {row, evidence});
    }

    void inspect(const RuleSelector& selector, Vec<Suspect>& suspects) {
        for (const Determinant& determinant : find_determinants(source_, selector)) {
            hold_vote(source_, determinant, selector, *this);
        }
        count_rare_nulls();
        for (std::size_t index = 0; index < source_.columns.size(); ++index) {
            const SourceColumn& column = source_.columns[index];
            const Vec<std::pair<Row, Evidence>> from_votes = std::move(from_votes_[index]);
            Vec<Suspect> found;
            for_each_index(from_votes.size(), [&](std::size_t at) {
                score(column, from_votes[at].first, from_votes[at].second, found);
            });
            score_values(column, found);
            keep_best_of_each_cell(found, suspects);
        }
    }

  private:
    static double rounded_confidence(const Evidence& evidence) {
        return std::min(kMostConfidence, std::round(1000 * confidence_of(evidence)) / 1000);
    }

    // Evidence that is too weak to list may still give the suggestion of a stronger one.
    double least_kept() const { return options_.min_confidence * kShareForSuggestion; }

    void count_rare_nulls() {
        rare_nulls_ = filled<Vec<std::uint16_t>>(source_.size());
        for (const SourceColumn& column : source_.columns) {
            const std::size_t nulls = column.counts[kNullCode];
            if (column.is_own && nulls > 0 && 2 * nulls < source_.size()) {
                for_each_index(source_.size(), [&](std::size_t row) {
                    rare_nulls_[row] += column.codes->codes[row] == kNullCode ? 1 : 0;
                });
            }
        }
    }

    void score(const SourceColumn& column, Row row, Evidence evidence, Vec<Suspect>& found) const {
        const Code code = column.codes->codes[row];
        rates_.add_signals(column, obvious_errors_of(column, code), evidence.signals);
        evidence.signals.set(Signal::kUnconfirmed, column.is_confirmed[row] ? 0 : 1);
        evidence.signals.set(Signal::kKnownEntity, column.is_of_lone_entity[row] ? 0 : 1);
        if (evidence.reason.symptom == Symptom::kLoneNull) {
            // NULLs that come together describe a row of which less is known.
            evidence.signals.set(Signal::kIsolation,
                                 -std::log(std::max<double>(1, rare_nulls_[row])));
        }
        const double confidence = rounded_confidence(evidence);
        if (confidence < least_kept() || only_adds_blanks(column, code, evidence.reason)) {
            return;
        }
        make_room(found, 1);
        found.push_back({source_.result_rows[row], source_.repeats[row], column.position,
                         confidence, std::move(evidence.reason)});
        for (std::size_t signal = 0; options_.lists_signals && signal < std::size_t(Signal::kCount);
             ++signal) {
            found.back().signals.push_back(float(evidence.signals[Signal(signal)]));
        }
    }

    void score_values(const SourceColumn& column, Vec<Suspect>& found) const {
        auto codes = filled<Vec<Group>>(column.value_evidence.size(), kNoGroup);
        bool has_any = false;
        for_each_index(codes.size(), [&](std::size_t at) {
            if (Evidence evidence = column.value_evidence[at].evidence;
                is_strong_enough(column, evidence)) {
                codes[at] = column.value_evidence[at].code;
                has_any = true;
            }
        });
        const Buckets by_code(codes, has_any ? column.counts.size() : 0);
        InterruptThrottle throttle;
        for (Row row = 0; has_any && row < source_.size(); ++row) {
            throttle.advance();
            for (const Row at : by_code[column.codes->codes[row]]) {
                throttle.advance(64);
                score(column, row, column.value_evidence[at].evidence, found);
            }
        }
    }

    // A tight rule knows the right value best, then a repair, then NULL, and last a noisy rule.
    static int merit_of_suggestion(const Reason& reason) {
        if (!reason.has_suggestion()) {
            return 0;
        }
        if (reason.symptom <= Symptom::kForeignRow) {
            return reason.is_guess ? 1 : 4;
        }
        return reason.suggestion == kNullCode ? 2 : 3;
    }

    void keep_best_of_each_cell(Vec<Suspect>& found, Vec<Suspect>& suspects) const {
        InterruptThrottle throttle;
        Rows order(found.size());
        std::iota(order.begin(), order.end(), Row{0});
        std::ranges::sort(order, [&](Row first, Row second) {
            throttle.advance();
            return std::tuple(found[first].row, found[second].confidence, first) <
                   std::tuple(found[second].row, found[first].confidence, second);
        });
        for (std::size_t next = 0; next < order.size();) {
            throttle.advance(16);
            Suspect& best = found[order[next++]];
            for (; !options_.lists_signals && next < order.size() &&
                   found[order[next]].row == best.row;
                 ++next) {
                Suspect& other = found[order[next]];
                if (other.confidence >= kShareForSuggestion * best.confidence &&
                    merit_of_suggestion(other.reason) > merit_of_suggestion(best.reason)) {
                    best.reason = std::move(other.reason);
                }
            }
            if (best.confidence >= options_.min_confidence) {
                make_room(suspects, 1);
                suspects.push_back(std::move(best));
            }
        }
    }

    SourceRows& source_;
    const ErrorRates& rates_;
    const SuspectOptions& options_;
    // By index into the source's columns.
    std::vector<Vec<std::pair<Row, Evidence>>> from_votes_;
    // By row: its NULLs in columns that mostly have a value.
    Vec<std::uint16_t> rare_nulls_;
};

}  // namespace

Vec<Suspect> inspect(std::vector<SourceRows> sources, const RuleSelector& selector,
                     const SuspectOptions& options) {
    for (SourceRows& source : sources) {
        run_tasks(source.columns.size(), [&](std::size_t at, std::size_t /*thread*/) {
            if (source.columns[at].is_own) {
                check_values(source.columns[at]);
            }
        });
    }
    const ErrorRates rates(sources);
    Vec<Suspect> suspects;
    for (SourceRows& source : sources) {
        SourceInspector(source, rates, options).inspect(selector, suspects);
        source.columns.clear();
    }
    InterruptThrottle throttle;
    std::ranges::sort(suspects, [&](const Suspect& first, const Suspect& second) {
        throttle.advance();
        return std::tuple(second.confidence, first.row, first.column) <
               std::tuple(first.confidence, second.row, second.column);
    });
    return suspects;
}

}  // namespace infine
