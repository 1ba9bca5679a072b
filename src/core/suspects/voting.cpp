// The rows that share a determinant's key form a group, and should agree on its dependents. A row
// that disagrees has three explanations, and each phase weighs one of them:
//
// 1. A first count finds each group's consensus on each dependent.
// 2. The key may be wrong. A row that contradicts its group, or whose key is rare or missing, is
//    compared with the groups that have its values, and moves if that takes fewer changed cells.
// 3. The cell may be wrong. The groups vote again, with less weight for rows that disagree
//    elsewhere, and each cell that loses gets evidence against it.
//
// The third explanation is that nothing is wrong: two things share a name, or the rule is only a
// tendency. The signals kSameEntity, kOrderlyGroup and kTightRule carry that to the model.
//
// The cost is linear in the rows for each dependent. A row is compared with a bounded number of
// other groups.
#include "core/suspects/voting.h"

#include <cmath>

#include "core/profiles/constants.h"
#include "core/profiles/spelling.h"
#include "core/relations/buckets.h"
#include "core/rules/value_counter.h"

namespace infine {
namespace {

// Returns 1 for values that a slip of the hand turns into each other, and 0 for unrelated ones.
double resemblance_of(const SourceColumn& column, Code first, Code second) {
    const auto is_unread = [&](Code code) {
        return code == kNullCode ||
               (column.values.has_texts() && column.values.text(code).size() > kLongestSpelling);
    };
    if (is_unread(first) || is_unread(second)) {
        return 0;
    }
    const bool is_utf8 = column.values.is_utf8();
    const std::string one = folded_text(column.values.spelling(first), is_utf8);
    const std::string other = folded_text(column.values.spelling(second), is_utf8);
    const std::size_t shorter = std::min(one.size(), other.size());
    if (shorter == 0) {
        return 0;
    }
    const std::size_t most = std::min(kMostEdits, std::max(one.size(), other.size()) / 2);
    const std::size_t edits = edit_distance(one, other, most);
    if (edits <= most) {
        return 1 / std::sqrt(double(std::max<std::size_t>(1, edits)));
    }
    const bool is_within =
        one.find(other) != std::string::npos || other.find(one) != std::string::npos;
    return is_within && shorter >= kBytesPerEdit ? 0.5 : 0;
}

// Other digits make another number or date.
bool are_spellings_of_one_value(const SourceColumn& column, Code first, Code second) {
    return resemblance_of(column, first, second) > 0 &&
           !differ_only_in_digits(column.values.spelling(first), column.values.spelling(second));
}

double oddness_signal(const SourceColumn& column, Code code) {
    return code == kNullCode ? 1 : double(column.oddness[code]) / double(Oddness::kObviousError);
}

bool is_obvious_error(const SourceColumn& column, Code code) {
    return column.oddness[code] == Oddness::kObviousError;
}

// One dependent's values, group by group.
struct Consensus {
    bool is_explained(Row row) const {
        return cause != nullptr && cause->codes->codes[row] == cause_value;
    }

    SourceColumn& column;
    Fit fit;
    // By group: the value that wins, or kNoCode in a tie, and the rows that have it.
    Vec<Code> winners{};
    Rows support{};
    // By code: whether some group has the value as its winner.
    Vec<bool> has_won{};
    // Whether NULLs fill whole groups, and so are a value. Otherwise they are gaps.
    bool nulls_vote = false;
    // The distinct winners for each group of several rows.
    double one_to_one = 0;
    // The share of the rows that are in large groups without any exception.
    double pure_share = 0;
    // The groups whose winner has most of the rows, but not all.
    std::size_t leaning_groups = 0;
    // The share of the groups of several rows that repeat the winner of another such group.
    double namesakes = 0;
    // The NULLs in groups that also have a value.
    std::uint64_t gaps = 0;
    // For each value, indexes into Vote::by_size_ of the groups that it wins.
    std::optional<Buckets> groups_by_value{};
    // The rows with this value of another column are exceptions as a rule, and so no mistakes.
    const SourceColumn* cause = nullptr;
    Code cause_value = kNullCode;
};

// How a cell compares with a group's consensus.
enum class Match : std::uint8_t { kUnknown, kAgrees, kSlip, kConflicts };

class Vote {
  public:
    Vote(const SourceRows& source, const Determinant& determinant, const RuleSelector& selector,
         EvidenceSink& sink)
        : source_(source),
          key_(determinant.key),
          key_positions_(determinant.positions()),
          sink_(sink) {
        const ColumnPtr codes = determinant.group_codes(selector);
        group_count_ = codes->code_limit;
        group_of_ = unfilled<Group>(codes->codes.size());
        for_each_index(group_of_.size(), [&](std::size_t row) {
            group_of_[row] = codes->codes[row] == kNullCode ? kNoGroup : codes->codes[row];
        });
        members_.emplace(group_of_, group_count_);
        for (const Dependent& dependent : determinant.dependents) {
            columns_.push_back({*dependent.column, dependent.fit});
        }
        for (const SourceColumn* part : key_) {
            identifier_ = std::min(identifier_, part->profile.key_score);
        }
    }

    void hold() {
        for_each_column([&](Consensus& column) { find_consensus(column); });
        count_flaws();
        match_rows();
        for_each_column([&](Consensus& column) { judge_cells(column); });
    }

  private:
    template <typename Work>
    void for_each_column(Work work) {
        run_tasks(columns_.size(),
                  [&](std::size_t at, std::size_t /*thread*/) { work(columns_[at]); });
    }

    std::span<const Row> members(Group group) const { return (*members_)[group]; }

    std::span<const Row> members_as_read(Group group) const {
        return members_as_read_ ? (*members_as_read_)[group] : members(group);
    }

    // Phase 1.

    // An odd value counts for less, which settles a tie between two rows.
    static double weight_of(const Consensus& column, Code code) {
        return code == kNullCode ? (column.nulls_vote ? kWeightOfOdd[1] : 0)
                                 : kWeightOfOdd[std::size_t(column.column.oddness[code])];
    }

    // Returns the value with the most weight, NULL if there are only gaps, or kNoCode in a tie.
    template <typename VotesOf>
    static Code winner_among(const Consensus& column, const Vec<Code>& values, VotesOf votes_of) {
        Code winner = kNullCode;
        double most = 0;
        for (const Code code : values) {
            const double weight = weight_of(column, code) * votes_of(code);
            if (weight >= most && weight > 0) {
                winner = weight > most ? code : kNoCode;
                most = weight;
            }
        }
        return winner;
    }

    void decide_whether_nulls_vote(Consensus& column) const {
        const Codes::Reader codes = column.column.codes->codes.reader();
        std::uint64_t in_null_groups = 0;
        for_each_index(column.column.codes->has_nulls ? group_count_ : 0, [&](std::size_t group) {
            const std::span<const Row> rows = members(Group(group));
            std::size_t nulls = 0;
            for_each_index(rows.size(),
                           [&](std::size_t at) { nulls += codes[rows[at]] == kNullCode ? 1 : 0; });
            const bool is_null_group =
                double(nulls) >= (1 - kMostShareOfOddForm) * double(rows.size());
            (is_null_group ? in_null_groups : column.gaps) += rows.size() > 1 ? nulls : 0;
        });
        column.nulls_vote = in_null_groups > column.gaps;
    }

    void find_consensus(Consensus& column) const {
        decide_whether_nulls_vote(column);
        column.winners = filled<Vec<Code>>(group_count_, kNullCode);
        column.support = filled<Rows>(group_count_);
        column.has_won.resize(column.column.counts.size());
        Vec<bool> has_won_repeatedly(column.has_won.size());
        std::size_t distinct = 0;
        std::size_t repeated_groups = 0;
        ValueCounter counter;
        for_each_index(group_count_, [&](std::size_t group) {
            counter.count(members(Group(group)), *column.column.codes);
            const Code winner = winner_among(column, counter.values(),
                                             [&](Code code) { return counter.rows_of(code); });
            column.winners[group] = winner;
            if (winner == kNoCode || counter.values().empty()) {
                return;
            }
            const Row support = column.support[group] = counter.rows_of(winner);
            column.has_won[winner] = true;
            if (support > 1 && winner != kNullCode) {
                ++repeated_groups;
                distinct += has_won_repeatedly[winner] ? 0 : 1;
                has_won_repeatedly[winner] = true;
            }
            if (support >= kLargeGroup && counter.values().size() == 1) {
                column.pure_share += support;
            } else if (support >= kLargeGroup &&
                       share(support, members(Group(group)).size()) >= kShareOfLeaning) {
                ++column.leaning_groups;
            }
        });
        column.one_to_one = share(distinct, repeated_groups + 1);
        column.namesakes = share(repeated_groups - distinct, repeated_groups + 1);
        column.pure_share /= double(group_of_.size());
    }

    void count_flaws() {
        flaws_ = filled<Vec<std::uint16_t>>(group_of_.size());
        for (const Consensus& column : columns_) {
            for_each_index_in_parallel(
                group_of_.size(),
                [&, codes = column.column.codes->codes.reader()](std::size_t row) {
                    if (group_of_[row] != kNoGroup &&
                        codes[row] != column.winners[group_of_[row]]) {
                        ++flaws_[row];
                    }
                });
        }
    }

    // A row is no witness for itself, so it learns nothing from a winner that it alone has.
    Match match_of(const Consensus& column, Row row, Group group) const {
        const Code code = column.column.codes->codes[row];
        const Code winner = column.winners[group];
        const bool is_own = group == group_of_[row];
        if (!column.nulls_vote && (code == kNullCode || winner == kNullCode)) {
            return Match::kUnknown;
        }
        if (code == winner) {
            return is_own && column.support[group] == 1 ? Match::kUnknown : Match::kAgrees;
        }
        if (code == kNullCode || column.column.oddness[code] == Oddness::kObviousError) {
            return Match::kSlip;
        }
        if (winner == kNoCode) {
            return is_own ? Match::kConflicts : Match::kUnknown;
        }
        return !column.has_won[code] && resemblance_of(column.column, code, winner) > 0
                   ? Match::kSlip
                   : Match::kConflicts;
    }

    // Phase 2.

    struct Comparison {
        Group group = kNoGroup;
        std::size_t agreements = 0;
        std::size_t conflicts = 0;
        const Consensus* last_conflict = nullptr;
        // The agreeing column that best tells groups apart, and how well it does.
        const Consensus* witness = nullptr;
        double selectivity = 0;
        bool is_tied = false;
    };

    static bool is_witness(const Consensus& column) {
        return column.fit.noise() <= kMostNoiseOfWitness;
    }

    Comparison compare(Row row, Group group) const {
        Comparison found{group};
        for (const Consensus& column : columns_) {
            const Match match = is_witness(column) ? match_of(column, row, group) : Match::kUnknown;
            const Code code = column.column.codes->codes[row];
            if (match == Match::kConflicts) {
                ++found.conflicts;
                found.last_conflict = &column;
            } else if (match == Match::kAgrees && code != kNullCode &&
                       !is_obvious_error(column.column, code)) {
                ++found.agreements;
                const double selectivity =
                    share(column.support[group], column.column.counts[code] - 1);
                if (selectivity > found.selectivity) {
                    found.witness = &column;
                    found.selectivity = selectivity;
                }
            }
        }
        return found;
    }

    void index_groups() {
        for_each_index(group_count_, [&](std::size_t group) {
            if (!members(Group(group)).empty()) {
                extend(by_size_, 1, Group(group));
                lone_rows_ += members(Group(group)).size() == 1 ? 1 : 0;
            }
        });
        InterruptThrottle throttle;
        std::ranges::sort(by_size_, [&](Group first, Group second) {
            throttle.advance();
            return std::pair(members(second).size(), members(first)[0]) <
                   std::pair(members(first).size(), members(second)[0]);
        });
        for_each_column([&](Consensus& column) {
            auto values = unfilled<Group>(by_size_.size());
            for_each_index(values.size(),
                           [&](std::size_t at) { values[at] = column.winners[by_size_[at]]; });
            column.groups_by_value.emplace(values, column.has_won.size());
        });
    }

    // Looks among the largest groups that share one of the row's rarest values.
    Comparison best_other_group(Row row, std::size_t least_size) const {
        std::vector<std::span<const Row>> lists;
        for (const Consensus& column : columns_) {
            const Code code = column.column.codes->codes[row];
            if (is_witness(column) && code != kNullCode && column.has_won[code]) {
                lists.push_back((*column.groups_by_value)[code]);
            }
        }
        std::ranges::stable_sort(lists, {}, &std::span<const Row>::size);
        Comparison best;
        std::vector<Group> tried{group_of_[row]};
        for (const std::span<const Row> list : lists) {
            for (const Row rank : list.first(std::min(list.size(), kMostCandidates))) {
                const Group group = by_size_[rank];
                if (members(group).size() < least_size || tried.size() > 2 * kMostCandidates) {
                    break;
                }
                if (std::ranges::count(tried, group) == 0) {
                    tried.push_back(group);
                    keep_better(best, compare(row, group), row);
                }
            }
        }
        return best;
    }

    // Between groups that fit equally well, a key like the row's own or a far larger group wins.
    void keep_better(Comparison& best, const Comparison& next, Row row) const {
        const auto merit = [&](const Comparison& of) {
            return double(members(of.group).size()) *
                   (1 + kManyRows * key_resemblance(row, of.group));
        };
        if (best.group == kNoGroup || next.conflicts < best.conflicts) {
            best = next;
        } else if (next.conflicts == best.conflicts) {
            const double ratio = merit(next) / merit(best);
            best = ratio > 1 ? next : best;
            best.is_tied = ratio < kObviousLead && (best.is_tied || ratio * kObviousLead > 1);
        }
    }

    double key_resemblance(Row row, Group group) const {
        double least = 1;
        for (const SourceColumn* part : key_) {
            const Code own = part->codes->codes[row];
            const Code other = part->codes->codes[members(group)[0]];
            least = std::min(least, own == other ? 1 : resemblance_of(*part, own, other));
        }
        return least;
    }

    bool has_misspelt_key(Row row, Group group) const {
        return std::ranges::all_of(key_, [&](const SourceColumn* part) {
            const Code own = part->codes->codes[row];
            const Code other = part->codes->codes[members(group)[0]];
            return own == other || are_spellings_of_one_value(*part, own, other);
        });
    }

    double key_oddness(Row row) const {
        double most = 0;
        for (const SourceColumn* part : key_) {
            most = std::max(most, oddness_signal(*part, part->codes->codes[row]));
        }
        return most;
    }

    bool has_key_mark(Row row, Vec<bool> SourceColumn::*marks) const {
        return std::ranges::any_of(key_,
                                   [&](const SourceColumn* part) { return (part->*marks)[row]; });
    }

    void match_rows() {
        is_ambiguous_.resize(group_of_.size());
        if (std::ranges::none_of(columns_, is_witness)) {
            return;
        }
        index_groups();
        // A key that many rows lack is optional.
        const bool is_key_expected = double(std::ranges::count(group_of_, kNoGroup)) <=
                                     kShareOfConvention * double(group_of_.size());
        Vec<std::pair<Row, Group>> moves;
        InterruptThrottle throttle;
        for (Row row = 0; row < group_of_.size(); ++row) {
            const Group own = group_of_[row];
            const std::size_t size = own == kNoGroup ? 0 : members(own).size();
            const bool may_be_stray =
                size == 0 ? is_key_expected : size <= kSmallGroup || key_oddness(row) > 0;
            throttle.advance(may_be_stray || flaws_[row] > 0 ? 64 * columns_.size() : 1);
            const Comparison here = size > 1 && flaws_[row] > 0 ? compare(row, own) : Comparison();
            const std::optional<Group> target = here.conflicts > 0 ? explain_conflicts(row, here)
                                                : may_be_stray     ? explain_stray_key(row, size)
                                                                   : std::nullopt;
            if (target) {
                extend(moves, 1, {row, *target});
            } else if (size > 1 && here.conflicts == 0) {
                for (SourceColumn* part : key_) {
                    part->is_confirmed[row] = true;
                }
            }
        }
        for_each_index(moves.size(),
                       [&](std::size_t at) { group_of_[moves[at].first] = moves[at].second; });
        if (!moves.empty()) {
            members_as_read_ = std::move(members_);
            members_.emplace(group_of_, group_count_);
            count_flaws();
        }
    }

    // These two return the group that the row moves to, which is kNoGroup if it fits none.
    std::optional<Group> explain_conflicts(Row row, const Comparison& here) {
        const Comparison there = best_other_group(row, 1);
        const bool fits_there =
            there.agreements > 2 * there.conflicts && there.conflicts < here.conflicts;
        if (fits_there && there.conflicts + 1 == here.conflicts) {
            // Changing the key or changing the one cell would do. A finer rule may know which.
            const bool is_key_wrong = has_key_mark(row, &SourceColumn::is_outvoted) ||
                                      (here.last_conflict->column.is_confirmed[row] &&
                                       !has_key_mark(row, &SourceColumn::is_confirmed));
            if (!is_key_wrong) {
                is_ambiguous_[row] = !has_key_mark(row, &SourceColumn::is_confirmed);
                return std::nullopt;
            }
        }
        if (fits_there) {
            accuse_key(Symptom::kWrongKey, row, here, there);
            return there.is_tied ? kNoGroup : there.group;
        }
        if (here.conflicts > 1 && here.conflicts >= here.agreements) {
            accuse_key(Symptom::kForeignRow, row, here, {});
        }
        return std::nullopt;
    }

    std::optional<Group> explain_stray_key(Row row, std::size_t size) {
        const Comparison there =
            best_other_group(row, size == 1 && key_oddness(row) > 0 ? 1 : 2 * size);
        // A row that differs from that group in any way may simply be another thing.
        const bool is_key_wrong = size == 0 || key_oddness(row) == 1;
        if (there.agreements <= 2 * there.conflicts || (there.conflicts > 0 && !is_key_wrong)) {
            mark_lone_entity(row, size);
            return std::nullopt;
        }
        const bool is_suspicious = key_oddness(row) > 0 || key_resemblance(row, there.group) > 0;
        const bool is_identified = there.witness->one_to_one > kLeastOneToOne;
        // A column that many groups share points to one of them only together with the spelling.
        if (!is_identified && (key_resemblance(row, there.group) < 1 || there.is_tied)) {
            return std::nullopt;
        }
        // Where established groups share a name, some of the lone rows are namesakes too.
        if (!is_key_wrong && there.witness->namesakes * double(lone_rows_) >= kLeastNamesakes &&
            !has_misspelt_key(row, there.group)) {
            return std::nullopt;
        }
        accuse_key(size == 0 ? Symptom::kMissingKey : Symptom::kStrayKey, row, {}, there);
        return is_suspicious && is_identified && !there.is_tied &&
                       members(there.group).size() > size
                   ? std::optional(there.group)
                   : std::nullopt;
    }

    // A typo leaves the rest of its row as it was, so a row that fits no group has no typo of a
    // commoner value in the columns that identify it.
    void mark_lone_entity(Row row, std::size_t size) {
        for (const Consensus& column : columns_) {
            if (size == 1 && is_witness(column) && column.one_to_one > kLeastOneToOne) {
                column.column.is_of_lone_entity[row] = true;
                key_.front()->is_of_lone_entity[row] = true;
            }
        }
    }

    void accuse_key(Symptom symptom, Row row, const Comparison& here, const Comparison& there) {
        using enum Signal;
        const Group own = group_of_[row];
        const double own_size = own == kNoGroup ? 1 : double(members(own).size());
        Evidence evidence{
            {.symptom = symptom, .compared = Row(own_size), .key = FewColumns(key_positions_)},
            {{kIdentifier, identifier_},
             {kOddValue, key_oddness(row)},
             {kConflicts,
              capped_log(double(here.conflicts + 1) / double(there.conflicts + 1), kManyRows)},
             {kRepeatedKeys, -std::log(share(lone_rows_, group_of_.size()) + kLeastNoise)},
             {kSampleSize, here.conflicts == 0 ? 0 : capped_log(own_size, kManyRows)}}};
        if (there.group != kNoGroup) {
            describe_other_group(row, there, own_size, evidence);
        }
        if (here.last_conflict != nullptr) {
            // A second thing under the same key has several rows, and they all disagree alike.
            const SourceColumn& column = here.last_conflict->column;
            const Code code = column.codes->codes[row];
            const double others = double(own_size) - here.last_conflict->support[own];
            evidence.signals.set(
                kFewRows, -capped_log(std::min<double>(others, column.counts[code]), kManyRows));
            evidence.signals.set(kMajority, 1 - others / own_size);
            if (there.group == kNoGroup) {
                evidence.reason.witnesses.add(column.position);
                evidence.signals.set(kUnambiguous,
                                     -share(here.agreements, here.agreements + here.conflicts));
            }
        }
        for (const SourceColumn* part : key_) {
            const Code code = part->codes->codes[row];
            const Code right =
                there.group == kNoGroup ? kNoCode : part->codes->codes[members(there.group)[0]];
            if (here.conflicts == 0) {
                evidence.signals.set(kFewRows, -capped_log(part->counts[code], kManyRows));
            }
            evidence.reason.suggestion =
                right == kNoCode || there.is_tied ? std::nullopt : std::optional(right);
            if (part->is_own && code != right && (right != kNoCode || key_.size() == 1) &&
                sink_.is_strong_enough(*part, evidence)) {
                sink_.add(*part, row, evidence);
            }
        }
    }

    void describe_other_group(Row row, const Comparison& there, double own_size,
                              Evidence& evidence) const {
        using enum Signal;
        const double size = double(members(there.group).size());
        evidence.reason.agreeing = there.witness->support[there.group];
        evidence.reason.witnesses.add(there.witness->column.position);
        const bool is_stray = evidence.reason.symptom != Symptom::kWrongKey;
        evidence.signals.set(kLead, capped_log(is_stray ? size / own_size : size, kManyRows));
        evidence.signals.set(kWitnesses, capped_log(double(there.agreements), kManyRows));
        evidence.signals.set(kOneToOne, there.witness->one_to_one);
        evidence.signals.set(kSurprise, std::min(1.0, there.selectivity));
        evidence.signals.set(kUnambiguous, there.is_tied ? 0 : 1);
        evidence.signals.set(kResemblance, is_stray ? key_resemblance(row, there.group) : 0);
    }

    // Phase 3.

    // Returns the log-odds that the row is the same thing as its group, by its other columns. Two
    // things with one name often share a few columns, so each agreement counts for little.
    double same_entity(const Consensus& judged, Row row, Group group) const {
        double log_odds = 0;
        for (const Consensus& column : columns_) {
            const Match match = &column == &judged ? Match::kUnknown : match_of(column, row, group);
            const Code winner = column.winners[group];
            const double chance =
                winner == kNoCode ? 0 : share(column.column.counts[winner], group_of_.size());
            const double noise = std::min(column.fit.noise() + kLeastNoise, 1 - kLeastNoise);
            if (match == Match::kAgrees) {
                log_odds += std::clamp(std::log((1 - noise) / chance), 0.0, 1.0);
            } else if (match == Match::kConflicts) {
                log_odds -= std::max(0.0, std::log((1 - chance) / noise));
            }
        }
        return std::clamp(log_odds, -2 * kMostLogOdds, kMostLogOdds);
    }

    struct Tally {
        Group group;
        Code winner;
        double voters;
        double agreeing;
        // The rows that disagree and are no obvious error.
        double exceptions;
        // The winner's share of the weight of all those votes.
        double majority = 1;
        // A reason counts the rows that have the key, and not those that have moved to it.
        Row agreeing_as_read = 0;
    };

    Evidence evidence_against(const Consensus& column, const Tally& tally, Code code,
                              double rows) const {
        using enum Signal;
        const SourceColumn& source = column.column;
        const auto all_rows = double(group_of_.size());
        // The rule's noise in the other groups says how many exceptions this one should have.
        const double noise = std::max(0.0, double(column.fit.exceptions) - tally.exceptions) /
                                 std::max(1.0, double(column.fit.repeats) - tally.voters) +
                             kLeastNoise;
        const double expected = noise * tally.voters;
        const double others = tally.exceptions - 1;
        const double disorder =
            others > expected ? others * std::log(others / expected) - others + expected : 0;
        const bool is_novel = code == kNullCode || !column.has_won[code];
        const bool is_partial = !is_novel && column.pure_share > 0 && column.leaning_groups <= 1 &&
                                source.profile.role != ColumnRole::kMeasure &&
                                source.profile.values <= kFewCategories &&
                                noise > kLeastNoiseOfPartialRule &&
                                tally.exceptions + 2 * std::sqrt(expected) < expected / 2;
        const double resemblance = resemblance_of(source, code, tally.winner);
        const bool is_slip = is_obvious_error(source, code) ||
                             (is_novel && resemblance > 0 && !source.values.number(code) &&
                              source.values.spelling(tally.winner).size() >= kBytesPerEdit);
        const Symptom symptom = code == kNullCode ? Symptom::kGap
                                : is_slip         ? Symptom::kSlipInGroup
                                : is_novel        ? Symptom::kOutvoted
                                : is_partial      ? Symptom::kPartialRule
                                                  : Symptom::kMisplaced;
        const auto gaps = double(column.gaps);
        const auto exceptions = double(column.fit.exceptions);
        Evidence evidence{
            {.symptom = symptom,
             .agreeing = tally.agreeing_as_read,
             .compared = Row(members_as_read(tally.group).size()),
             .key = FewColumns(key_positions_),
             .suggestion = tally.winner,
             .is_guess = resemblance == 0 &&
                         (!is_witness(column) || (code != kNullCode && tally.agreeing <= rows))},
            {{kLead, capped_log(tally.agreeing / rows, is_partial ? kManyRowsOfColumn : kManyRows)},
             {kMajority, tally.majority},
             {kFewRows, -capped_log(rows, kManyRows)},
             {kOrderlyGroup, -std::log1p(disorder)},
             {kTightRule, -std::log(noise)},
             {kSurprise, capped_log(all_rows / source.counts[tally.winner], kManyRows)},
             {kOneToOne, column.one_to_one},
             {kIdentifier, identifier_},
             {kWitnesses, capped_log(double(columns_.size()), kManyRows)},
             {kSlipShare,
              capped_log(code == kNullCode ? (source.obvious_errors + 1) / (gaps + 1)
                                           : (source.obvious_errors + gaps + 1) / (exceptions + 1),
                         1)},
             {kNoMeasure, source.profile.role == ColumnRole::kMeasure ? 0.0 : 1.0},
             {kAttribute, 1 - source.profile.key_score},
             {kSameEntity, kMostLogOdds},
             {kUnambiguous, 1}}};
        if (code == kNullCode) {
            evidence.signals.set(kRareShare,
                                 capped_log(all_rows / double(column.gaps + 1), kManyRowsOfColumn));
        } else {
            evidence.signals.set(kNovelValue, is_novel ? 1 : 0);
            evidence.signals.set(kOddValue, oddness_signal(source, code));
            evidence.signals.set(kResemblance, is_novel ? resemblance : 0);
            evidence.signals.set(kPureGroups, is_partial ? std::sqrt(column.pure_share) : 0);
        }
        return evidence;
    }

    // Scratch space for judge_group(), indexed by code.
    struct Ballots {
        ValueCounter counter;
        Vec<float> votes;
        // For each losing value, its index in `evidence`, or kNoCode if that is too weak.
        Vec<Code> evidence_index;
        Vec<Evidence> evidence;
    };

    void find_cause_of_exceptions(Consensus& column) const {
        Rows sample;
        std::size_t exceptions = 0;
        for_each_index(column.fit.exceptions > kSmallGroup ? group_of_.size() : 0,
                       [&](std::size_t row) {
                           const Code code = column.column.codes->codes[row];
                           if (flaws_[row] > 0 && code != kNullCode &&
                               code != column.winners[group_of_[row]] &&
                               column.column.oddness[code] != Oddness::kObviousError &&
                               exceptions++ < kSampledExceptions) {
                               sample.push_back(Row(row));
                           }
                       });
        ValueCounter counter;
        for (std::size_t at = 0;
             sample.size() > kSmallGroup && at < std::min(kFewColumns, source_.columns.size());
             ++at) {
            const SourceColumn& other = source_.columns[at];
            if (&other == &column.column || has_position(key_positions_, other.position)) {
                continue;
            }
            counter.count(sample, *other.codes);
            for (const Code code : counter.values()) {
                const double of_exceptions = share(counter.rows_of(code), sample.size());
                if (code != kNullCode && counter.rows_of(code) > kSmallGroup &&
                    of_exceptions > kLeastShareOfCause &&
                    2 * of_exceptions * double(exceptions) > other.counts[code]) {
                    column.cause = &other;
                    column.cause_value = code;
                }
            }
        }
    }

    void judge_cells(Consensus& column) {
        find_cause_of_exceptions(column);
        const std::size_t codes = column.has_won.size();
        Ballots ballots{{}, filled<Vec<float>>(codes), filled<Vec<Code>>(codes), {}};
        for_each_index(group_count_, [&](std::size_t group) {
            if (members(Group(group)).size() > 1) {
                judge_group(column, Group(group), ballots);
            }
        });
    }

    // Careless sources copy each other, so a row that disagrees on other columns counts for less.
    Code elect(const Consensus& column, Group group, Ballots& ballots) const {
        const Vec<Code>& values = ballots.counter.values();
        if (values.size() == 1) {
            return values[0];
        }
        for (const Code code : values) {
            ballots.votes[code] = 0;
        }
        for_each_index(members(group).size(), [&](std::size_t at) {
            const Row row = members(group)[at];
            const Code code = column.column.codes->codes[row];
            const int elsewhere = flaws_[row] - (code != column.winners[group] ? 1 : 0);
            ballots.votes[code] += std::ldexp(1.0F, -std::min(elsewhere, kMostHalvings));
        });
        return winner_among(column, values, [&](Code code) { return ballots.votes[code]; });
    }

    // A minority never outvotes the rest, and a tie decides only between two spellings of one
    // value. A gap or an obvious error has no vote, and so always loses.
    static bool has_lost(const Consensus& consensus, const Tally& tally, Code code, Row rows) {
        const SourceColumn& column = consensus.column;
        if (code == kNullCode) {
            return !consensus.nulls_vote || tally.agreeing >= kObviousLead * rows;
        }
        return is_obvious_error(column, code) ||
               (tally.majority > 0.5 &&
                (tally.agreeing != rows || are_spellings_of_one_value(column, code, tally.winner)));
    }

    void judge_group(Consensus& column, Group group, Ballots& ballots) {
        SourceColumn& source = column.column;
        ValueCounter& counter = ballots.counter;
        counter.count(members(group), *source.codes);
        Tally tally{group, elect(column, group, ballots), 0, 0, 0};
        // A placeholder or a known typo is never the right value, however many rows have it.
        if (tally.winner == kNoCode || is_obvious_error(source, tally.winner)) {
            return;
        }
        tally.agreeing = counter.rows_of(tally.winner);
        double weight = 0;
        for (const Code code : counter.values()) {
            const bool votes =
                code == tally.winner ||
                (code != kNullCode && source.oddness[code] != Oddness::kObviousError);
            tally.voters += votes ? counter.rows_of(code) : 0;
            weight +=
                votes ? ballots.votes[code] * (code == tally.winner ? 1 : weight_of(column, code))
                      : 0;
        }
        tally.majority = counter.values().size() == 1 ? 1 : ballots.votes[tally.winner] / weight;

        const bool has_majority = tally.majority > 0.5;
        tally.exceptions = tally.voters - tally.agreeing;
        const std::span<const Row> as_read =
            counter.values().size() > 1 ? members_as_read(group) : std::span<const Row>();
        for_each_index(as_read.size(), [&](std::size_t at) {
            tally.agreeing_as_read += source.codes->codes[as_read[at]] == tally.winner ? 1 : 0;
        });
        ballots.evidence.clear();
        for (const Code code : counter.values()) {
            ballots.evidence_index[code] = kNoCode;
            if (code != tally.winner && has_lost(column, tally, code, counter.rows_of(code))) {
                check_for_interrupts();
                Evidence evidence = evidence_against(column, tally, code, counter.rows_of(code));
                if (sink_.is_strong_enough(source, evidence)) {
                    ballots.evidence_index[code] = Code(ballots.evidence.size());
                    ballots.evidence.push_back(std::move(evidence));
                }
            }
        }
        for_each_index(members(group).size(), [&](std::size_t at) {
            const Row row = members(group)[at];
            const Code code = source.codes->codes[row];
            if (code == tally.winner) {
                source.is_confirmed[row] =
                    source.is_confirmed[row] ||
                    (has_majority && tally.agreeing > 1 && is_witness(column));
                return;
            }
            source.is_outvoted[row] = source.is_outvoted[row] ||
                                      (has_majority && tally.agreeing >= 2 * counter.rows_of(code));
            if (ballots.evidence_index[code] != kNoCode &&
                (!column.is_explained(row) || is_obvious_error(source, code))) {
                accuse_cell(column, row, group, ballots.evidence[ballots.evidence_index[code]]);
            }
        });
    }

    void accuse_cell(const Consensus& judged, Row row, Group group, Evidence evidence) const {
        check_for_interrupts();
        evidence.signals.set(Signal::kSameEntity, same_entity(judged, row, group));

        for (const Consensus& column : columns_) {
            if (&column != &judged && column.one_to_one > kLeastOneToOne &&
                match_of(column, row, group) == Match::kAgrees) {
                evidence.reason.witnesses.add(column.column.position);
            }
        }
        // Without a witness, the value of another group may as well show that the key is wrong.
        const bool may_be_other_key = evidence.signals[Signal::kNovelValue] == 0 &&
                                      evidence.reason.symptom != Symptom::kGap &&
                                      judged.one_to_one > kLeastOneToOne &&
                                      evidence.signals[Signal::kSameEntity] <= 0 &&
                                      !has_key_mark(row, &SourceColumn::is_confirmed);
        evidence.signals.set(Signal::kUnambiguous, is_ambiguous_[row] || may_be_other_key ? 0 : 1);
        if (sink_.is_strong_enough(judged.column, evidence)) {
            sink_.add(judged.column, row, evidence);
        }
    }

    const SourceRows& source_;
    const std::vector<SourceColumn*>& key_;
    Key key_positions_;
    EvidenceSink& sink_;
    // The key's least key_score.
    double identifier_ = 1;
    std::size_t group_count_ = 0;
    // A row with a NULL or a placeholder in its key is in no group.
    Vec<Group> group_of_;
    std::optional<Buckets> members_;
    // The groups before any row has moved, if one has.
    std::optional<Buckets> members_as_read_;
    std::vector<Consensus> columns_;
    // By row: the number of dependents on which it does not have its group's winner.
    Vec<std::uint16_t> flaws_;
    // By row: a wrong key would explain it just as well as a wrong dependent.
    Vec<bool> is_ambiguous_;
    Vec<Group> by_size_;
    std::uint64_t lone_rows_ = 0;
};

}  // namespace

void hold_vote(const SourceRows& source, const Determinant& determinant,
               const RuleSelector& selector, EvidenceSink& sink) {
    Vote(source, determinant, selector, sink).hold();
}

}  // namespace infine
