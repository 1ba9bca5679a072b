#include "core/search/batch_miner.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "core/partitions/batch_proof.h"
#include "core/runtime/threads.h"
#include "core/search/column_set.h"
#include "core/search/hitting_sets.h"
#include "core/search/lane_sets.h"

namespace infine {
namespace {

// A round lists at most so many new left sides, so that a search with too many ends in good time.
constexpr std::size_t kMaxPerRound = std::size_t{1} << 19;

// The search for the minimal sets of `candidates` that determine all of `targets`.
class Goal {
  public:
    struct Unproved {
        Lanes lhs;
        std::uint32_t claim;
    };

    Goal(Lanes targets, Lanes candidates) : targets_(targets), candidates_(candidates) {}

    Lanes targets() const { return targets_; }
    bool is_reached() const { return is_reached_; }
    Vec<Lanes> take_answers() { return std::exchange(answers_, {}); }

    void list_left_sides(const Vec<Refutation>& refutations, std::size_t max_size,
                         std::size_t most) {
        learn(refutations);
        struct Enough {};
        const auto judge = [&](Positions chosen, Vec<ColumnSet<1>>& /*missed*/) {
            Lanes lhs = 0;
            for (const Position lane : chosen) {
                lhs |= only(lane);
            }
            if (answered_.contains(lhs)) {
                return;
            }
            if (settled_.has_subset_of(lhs)) {
                answer(lhs);
            } else {
                extend(unproved_, 1, {lhs, 0});
            }
            if (answers_.size() + unproved_.size() >= most) {
                throw Enough();
            }
        };
        Vec<ColumnSet<1>> edges;
        edges.reserve(edges_.size());
        for_each_index(edges_.size(), [&](std::size_t at) { edges.emplace_back(edges_[at]); });
        try {
            HittingSets<ColumnSet<1>, decltype(judge)>(max_size, judge)
                .enumerate(std::move(edges), ColumnSet<1>(candidates_));
            is_reached_ = true;
        } catch (const Enough&) {
            is_reached_ = false;
        }
    }

    void claim(ClaimList& list) {
        for_each_index(unproved_.size(), [&](std::size_t at) {
            unproved_[at].claim = list.add(unproved_[at].lhs, targets_);
        });
    }

    void take_verdicts(const Vec<Claim>& claims) {
        for_each_index(unproved_.size(), [&](std::size_t at) {
            const Claim& claim = claims[unproved_[at].claim];
            if ((claim.refuted & targets_) == 0) {
                return answer(claim.lhs);
            }
            is_reached_ = false;
            if ((claim.abandoned & targets_) == 0) {
                settled_.add(claim.lhs);
            }
        });
        unproved_.clear();
    }

  private:
    void answer(Lanes lhs) {
        answered_.emplace(lhs, true);
        extend(answers_, 1, lhs);
    }

    void learn(const Vec<Refutation>& refutations) {
        for_each_index(refutations.size(), [&](std::size_t at) {
            if ((refutations[at].rhs & targets_) != 0) {
                extend(edges_, 1, refutations[at].separating & candidates_);
            }
        });
        keep_minimal(edges_);
    }

    Lanes targets_;
    Lanes candidates_;
    bool is_reached_ = false;
    Vec<Lanes> edges_;
    LaneSets settled_;
    CountedMap<Lanes, bool> answered_;
    Vec<Lanes> answers_;
    Vec<Unproved> unproved_;
};

void pursue(const PackedRows& rows, std::deque<Goal>& goals, std::size_t max_size,
            std::uint64_t& tested, const std::function<void(Lanes, Lanes)>& visit) {
    std::vector<Goal*> open;
    for (Goal& goal : goals) {
        open.push_back(&goal);
    }
    for (Vec<Refutation> refutations; !open.empty();) {
        run_tasks(open.size(), [&](std::size_t index, std::size_t /*thread*/) {
            open[index]->list_left_sides(refutations, max_size, kMaxPerRound / open.size());
        });
        ClaimList list;
        for (Goal* goal : open) {
            goal->claim(list);
        }
        refutations = prove_batch(rows, list.claims(), Wanted::kRefutations, tested);
        run_tasks(open.size(), [&](std::size_t index, std::size_t /*thread*/) {
            open[index]->take_verdicts(list.claims());
        });
        for (Goal* goal : open) {
            for (const Lanes lhs : goal->take_answers()) {
                visit(lhs, goal->targets());
            }
        }
        std::erase_if(open, [](const Goal* goal) { return goal->is_reached(); });
    }
}

// Turns lanes back into columns.
class Expander {
  public:
    Expander(const PackedRows& rows, std::size_t candidates)
        : rows_(rows), candidates_(candidates) {}

    template <typename Visit>
    void for_each_choice(Lanes lanes, const Visit& visit) {
        if (lanes == 0) {
            throttle_.advance(64);
            sorted_ = chosen_;
            std::ranges::sort(sorted_);
            return visit(Positions(sorted_));
        }
        for (const Position column : rows_.columns_in(std::countr_zero(lanes))) {
            if (column < candidates_) {
                chosen_.push_back(column);
                for_each_choice(lanes & (lanes - 1), visit);
                chosen_.pop_back();
            }
        }
    }

  private:
    const PackedRows& rows_;
    std::size_t candidates_;
    std::vector<Position> chosen_;
    std::vector<Position> sorted_;
    InterruptThrottle throttle_;
};

}  // namespace

void mine_packed_dependencies(const PackedRows& rows, std::size_t max_lhs, std::uint64_t& tested,
                              const DependencyVisitor& visit) {
    std::deque<Goal> goals;
    for (Lane lane = 0; lane < rows.lane_count(); ++lane) {
        goals.emplace_back(only(lane), rows.all() & ~only(lane));
    }
    Lanes constants = 0;
    Expander expander(rows, SIZE_MAX);
    pursue(rows, goals, max_lhs, tested, [&](Lanes lhs, Lanes rhs) {
        constants |= lhs == 0 ? rhs : 0;
        expander.for_each_choice(lhs, [&](Positions left) {
            for (const Position right : rows.columns_in(std::countr_zero(rhs))) {
                visit(left, right);
            }
        });
    });
    for_each_lane(max_lhs == 0 ? 0 : rows.all() & ~constants, [&](Lane lane) {
        for (const Position& left : rows.columns_in(lane)) {
            for (const Position right : rows.columns_in(lane)) {
                if (left != right) {
                    visit({&left, 1}, right);
                }
            }
        }
    });
}

void mine_packed_determinants(const PackedRows& rows, Positions targets, std::size_t candidates,
                              std::size_t max_size, std::uint64_t& tested,
                              const std::function<void(Positions)>& visit) {
    Lanes wanted = 0;
    for (const Position target : targets) {
        wanted |= only(rows.lane_of(target));
    }
    Lanes allowed = 0;
    for (Position column = 0; column < Position(candidates); ++column) {
        allowed |= only(rows.lane_of(column));
    }
    std::deque<Goal> goals;
    goals.emplace_back(wanted, allowed);
    Expander expander(rows, candidates);
    pursue(rows, goals, max_size, tested,
           [&](Lanes lhs, Lanes /*rhs*/) { expander.for_each_choice(lhs, visit); });
}

}  // namespace infine
