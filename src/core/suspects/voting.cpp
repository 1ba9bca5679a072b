#include "core/suspects/voting.h"

#include <cmath>

#include "core/suspects/matching.h"

namespace infine {
namespace {

// The chance that a cell which loses the vote is a mistake, and no true exception.
constexpr double kGapOrSlip = 0.99;
constexpr double kOtherValue = 0.95;
constexpr double kAmbiguous = 0.55;
constexpr double kMisspelt = 0.9;
// A value counts for so much less if it is spelt nearly as one that is so many times as frequent.
constexpr double kSlipWeight = 0.1;
constexpr Row kSlipRarity = 3;
constexpr double kLowestNoise = 0.01;
// Under a loose rule, a row's vote shrinks to this share with each of its other cells that is
// suspect. Careless sources copy each other, and would outvote the careful ones.
constexpr double kTrustAfterFlaw = 0.5;

// What a first round of votes has found on each thing.
struct Flaws {
    Rows counts;
    std::vector<Vec<bool>> by_column;

    double trust(Row thing, Position column) const {
        const bool is_own = !by_column[column].empty() && by_column[column][thing];
        return std::pow(kTrustAfterFlaw, counts[thing] - (is_own ? 1 : 0));
    }
};

// One column's vote in one group.
class Vote {
  public:
    Vote(const Determinant& determinant, const Dependent& dependent, Spelling& spelling,
         RepairState& repairs, Vec<Finding>& found, const Flaws* flaws)
        : determinant_(determinant),
          dependent_(dependent),
          column_(dependent.column),
          spelling_(spelling),
          repairs_(repairs),
          found_(found),
          flaws_(dependent.is_tight ? nullptr : flaws),
          support_(filled<Vec<double>>(repairs.code_limit(column_))) {
        // Errors copy each other, so a lead counts by its ratio. The cleaner the column, the more.
        const double noise = std::max(kLowestNoise, dependent.fit.noise());
        sharpness_ = 1 + std::max(0.0, std::log2((1 - noise) / noise));
    }

    void hold(std::span<const Row> group, const Membership& membership) {
        tally_.count(group, repairs_.code_limit(column_),
                     [&](Row thing) { return repairs_.cell(column_, thing); });
        const bool is_contested = tally_.values().size() > 1;
        const Code winner = is_contested ? choose_winner(group) : tally_.values().front();
        for (const Row thing : group) {
            throttle_.advance();
            const Code code = repairs_.cell(column_, thing);
            if (code == winner && tally_.of(code) > 1) {
                repairs_.confirm(column_, thing);
            } else if (is_contested && weight_of(code) < best_weight_) {
                throttle_.advance(256);
                condemn(thing, group, winner, membership.is_ambiguous[thing]);
            }
        }
    }

  private:
    bool votes(Code code) const { return code != kNullCode || dependent_.fit.nulls_vote; }

    bool is_slip_of(Code code, Code other) const {
        const Rows& frequencies = repairs_.things().frequencies[column_];
        return other != kNoCode &&
               std::uint64_t{kSlipRarity} * frequencies[code] <= frequencies[other] &&
               spelling_.are_alike_in_words(column_, code, other);
    }

    double weight_of(Code code) const {
        const double weight =
            votes(code) ? std::pow(support_[code] / double(leaders_.first.count), sharpness_) : 0;
        const bool is_close_run = 2 * tally_.of(code) > leaders_.first.count;
        return is_close_run && (is_slip_of(code, leaders_.first.code) ||
                                is_slip_of(code, leaders_.second.code))
                   ? kSlipWeight * weight
                   : weight;
    }

    // kNoCode in a tie.
    Code choose_winner(std::span<const Row> group) {
        for (const Code code : tally_.values()) {
            support_[code] = 0;
        }
        throttle_.for_each(group.size(), [&](std::size_t at) {
            support_[repairs_.cell(column_, group[at])] +=
                flaws_ == nullptr ? 1 : flaws_->trust(group[at], column_);
        });
        leaders_ = tally_.leaders(dependent_.fit.nulls_vote);
        Code winner = kNoCode;
        best_weight_ = total_weight_ = 0;
        for (const Code code : tally_.values()) {
            throttle_.advance(16);
            const double weight = weight_of(code);
            total_weight_ += weight;
            if (weight >= best_weight_) {
                winner = weight > best_weight_ ? code : kNoCode;
                best_weight_ = weight;
            }
        }
        return winner;
    }

    double chance_of_mistake(Code code, Code winner) const {
        if (!votes(code) || (winner != kNoCode && is_slip_of(code, winner))) {
            return kGapOrSlip;
        }
        // Under a tight rule, independent mistakes seldom agree with each other.
        return dependent_.is_tight ? kOtherValue / std::sqrt(double(tally_.of(code))) : kOtherValue;
    }

    void condemn(Row thing, std::span<const Row> group, Code winner, bool is_ambiguous) {
        const Code code = repairs_.cell(column_, thing);
        const double confidence =
            (1 - weight_of(code) / total_weight_) * chance_of_mistake(code, winner);
        Reason reason{Reason::Sort::kOutvoted, determinant_.key,
                      winner == kNoCode ? tally_.of(code) : tally_.of(winner), group.size()};
        const auto model = std::ranges::find(
            group, winner, [&](Row other) { return repairs_.cell(column_, other); });
        for (const Dependent& other : determinant_.dependents) {
            if (model != group.end() && other.identifies && other.column != column_ &&
                repairs_.cell(other.column, thing) == repairs_.cell(other.column, *model)) {
                reason.witnesses.push_back(other.column);
            }
        }
        found_.push_back({thing, column_, winner == kNoCode ? std::nullopt : std::optional(winner),
                          is_ambiguous ? std::min(kAmbiguous, confidence) : confidence,
                          std::move(reason)});
    }

    const Determinant& determinant_;
    const Dependent& dependent_;
    Position column_;
    Spelling& spelling_;
    RepairState& repairs_;
    Vec<Finding>& found_;
    const Flaws* flaws_;
    // By code: the votes for it.
    Vec<double> support_;
    double sharpness_ = 1;
    Tally tally_;
    std::pair<Tally::Entry, Tally::Entry> leaders_;
    double best_weight_ = 0;
    double total_weight_ = 0;
    InterruptThrottle throttle_;
};

Vec<Finding> hold_round(const Determinant& determinant, const Membership& membership,
                        const Flaws* flaws, Spelling& spelling, RepairState& repairs) {
    const Buckets groups(membership.group_of, membership.group_count);
    Vec<Finding> found;
    for (const Dependent& dependent : determinant.dependents) {
        Vote vote(determinant, dependent, spelling, repairs, found, flaws);
        for_each_index(membership.group_count, [&](std::size_t group) {
            if (groups[Group(group)].size() > 1) {
                vote.hold(groups[Group(group)], membership);
            }
        });
    }
    return found;
}

Flaws flaws_among(const Vec<Finding>& found, const SourceRows& things) {
    Flaws flaws{filled<Rows>(things.count), std::vector<Vec<bool>>(things.columns.size())};
    for_each_index(found.size(), [&](std::size_t at) {
        Vec<bool>& is_flawed = flaws.by_column[found[at].column];
        is_flawed.resize(things.count);
        is_flawed[found[at].thing] = true;
        ++flaws.counts[found[at].thing];
    });
    return flaws;
}

void note_misspellings(Position column, Spelling& spelling, RepairState& repairs) {
    const Rows& frequencies = repairs.things().frequencies[column];
    const Vec<Code> meant = spelling.misspellings(column, frequencies);
    for_each_index(meant.empty() ? 0 : repairs.things().count, [&](std::size_t thing) {
        const Code right = meant[repairs.cell(column, Row(thing))];
        if (right != kNoCode && !repairs.is_confirmed(column, Row(thing))) {
            repairs.note({Row(thing),
                          column,
                          right,
                          kMisspelt,
                          {Reason::Sort::kMisspelt, {}, frequencies[right]}});
        }
    });
}

}  // namespace

void hold_votes(const std::vector<Determinant>& determinants, NullRule nulls, Spelling& spelling,
                RepairState& repairs) {
    for (const Determinant& determinant : determinants) {
        const Membership membership = match_rows(determinant, nulls, spelling, repairs);
        Vec<Finding> found = hold_round(determinant, membership, nullptr, spelling, repairs);
        if (!std::ranges::all_of(determinant.dependents, &Dependent::is_tight)) {
            const Flaws flaws = flaws_among(found, repairs.things());
            found = hold_round(determinant, membership, &flaws, spelling, repairs);
        }
        // Only now, so that no column's vote sees another's mending.
        for_each_index(found.size(), [&](std::size_t at) { repairs.note(std::move(found[at])); });
    }
    for (const Position column : repairs.things().varying) {
        note_misspellings(column, spelling, repairs);
    }
}

}  // namespace infine
