// This file finds minimal dependencies on packed rows. As in miner.cpp, a minimal left side is a
// minimal hitting set of difference sets, which are the edges. Here all right sides advance
// together, in rounds, and each round costs one pass over the rows.
//
// First, each right side lists the minimal hitting sets of its known edges, on all threads. Second,
// validate_batch() decides the new ones, and reports the difference sets that refute the false
// ones. Third, those difference sets become edges. If all difference sets that refute a left side
// were reported, any later hitting set that contains that left side holds, and needs no validation.
// A right side is complete when a round lists all its hitting sets and none is refuted.
//
// The search works on lanes, and reports each answer for every choice among the columns that share
// them.
#include "core/search/batch_miner.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "core/partitions/batch_validation.h"
#include "core/partitions/packed_rows.h"
#include "core/runtime/threads.h"
#include "core/search/hitting_sets.h"

namespace infine {
namespace {

// Stores sets of lanes as a bitmap for each lane, so that 64 sets are searched at once.
class LaneSets {
  public:
    void add(Lanes set);
    bool has_subset_of(Lanes set);

  private:
    // A Block covers 64 sets. Bit i of a lane's word says whether set i has the lane.
    using Block = std::array<std::uint64_t, kMaxLanes>;

    Vec<Block> blocks_;
    std::size_t size_ = 0;
    Lanes used_ = 0;
    InterruptThrottle throttle_;
};

void LaneSets::add(Lanes set) {
    if (size_ % 64 == 0) {
        extend(blocks_, 1);
    }
    for_each_lane(set, [&](Lane lane) { blocks_.back()[lane] |= std::uint64_t{1} << size_ % 64; });
    used_ |= set;
    ++size_;
}

bool LaneSets::has_subset_of(Lanes set) {
    std::array<std::uint8_t, kMaxLanes> outside{};
    std::size_t count = 0;
    for_each_lane(used_ & ~set, [&](Lane lane) { outside[count++] = std::uint8_t(lane); });
    for (std::size_t index = 0; index < blocks_.size(); ++index) {
        const std::size_t sets = size_ - 64 * index;
        std::uint64_t excluded = sets < 64 ? UINT64_MAX << sets : 0;
        for (std::size_t at = 0; at < count; ++at) {
            excluded |= blocks_[index][outside[at]];
        }
        throttle_.advance(count + 1);
        if (excluded != UINT64_MAX) {
            return true;
        }
    }
    return false;
}

// Drops each set that contains another, and all duplicates.
void keep_minimal(Vec<Lanes>& sets) {
    std::array<Vec<Lanes>, kMaxLanes + 1> by_size;
    for_each_index(sets.size(),
                   [&](std::size_t at) { extend(by_size[std::popcount(sets[at])], 1, sets[at]); });
    sets.clear();
    LaneSets kept;
    for (const Vec<Lanes>& same_size : by_size) {
        for (const Lanes set : same_size) {
            if (!kept.has_subset_of(set)) {
                kept.add(set);
                sets.push_back(set);
            }
        }
    }
}

// A round lists at most this many new left sides, so that a search with too many answers reaches
// its limit early.
constexpr std::size_t kMaxPerRound = std::size_t{1} << 19;

// Searches, round by round, for the minimal sets of allowed lanes that determine all target lanes.
class LhsSearch {
  public:
    struct Unvalidated {
        Lanes lhs;
        std::uint32_t candidate;
    };

    LhsSearch(Lanes targets, Lanes allowed) : targets_(targets), allowed_(allowed) {}

    Lanes targets() const { return targets_; }
    bool is_complete() const { return is_complete_; }
    Vec<Lanes> take_answers() { return std::exchange(answers_, {}); }

    void list_left_sides(const Vec<Refutation>& refutations, std::size_t max_size,
                         std::size_t most) {
        add_edges(refutations);
        struct RoundIsFull {};
        const auto validate = [&](Positions chosen, Vec<ColumnSet<1>>& /*missed*/) {
            Lanes lhs = 0;
            for (const Position lane : chosen) {
                lhs |= lane_bit(lane);
            }
            if (answered_.contains(lhs)) {
                return;
            }
            if (fully_reported_.has_subset_of(lhs)) {
                answer(lhs);
            } else {
                extend(unvalidated_, 1, {lhs, 0});
            }
            if (answers_.size() + unvalidated_.size() >= most) {
                throw RoundIsFull();
            }
        };
        Vec<ColumnSet<1>> edges;
        edges.reserve(edges_.size());
        for_each_index(edges_.size(), [&](std::size_t at) { edges.emplace_back(edges_[at]); });
        try {
            HittingSets<ColumnSet<1>, decltype(validate)>(max_size, validate)
                .enumerate(std::move(edges), ColumnSet<1>(allowed_));
            is_complete_ = true;
        } catch (const RoundIsFull&) {
            is_complete_ = false;
        }
    }

    void add_allowed_to(BatchCandidateList& list) {
        for_each_index(unvalidated_.size(), [&](std::size_t at) {
            unvalidated_[at].candidate = list.add(unvalidated_[at].lhs, targets_);
        });
    }

    void take_verdicts(const Vec<BatchCandidate>& candidates) {
        for_each_index(unvalidated_.size(), [&](std::size_t at) {
            const BatchCandidate& candidate = candidates[unvalidated_[at].candidate];
            if ((candidate.refuted & targets_) == 0) {
                return answer(candidate.lhs);
            }
            is_complete_ = false;
            if ((candidate.abandoned & targets_) == 0) {
                fully_reported_.add(candidate.lhs);
            }
        });
        unvalidated_.clear();
    }

  private:
    void answer(Lanes lhs) {
        answered_.emplace(lhs, true);
        extend(answers_, 1, lhs);
    }

    void add_edges(const Vec<Refutation>& refutations) {
        for_each_index(refutations.size(), [&](std::size_t at) {
            if ((refutations[at].rhs & targets_) != 0) {
                extend(edges_, 1, refutations[at].separating & allowed_);
            }
        });
        keep_minimal(edges_);
    }

    Lanes targets_;
    Lanes allowed_;
    bool is_complete_ = false;
    Vec<Lanes> edges_;
    LaneSets fully_reported_;
    CountedMap<Lanes, bool> answered_;
    Vec<Lanes> answers_;
    Vec<Unvalidated> unvalidated_;
};

void run_rounds(const PackedRows& rows, std::deque<LhsSearch>& searches, std::size_t max_size,
                std::uint64_t& tested, const std::function<void(Lanes, Lanes)>& visit) {
    std::vector<LhsSearch*> open;
    for (LhsSearch& search : searches) {
        open.push_back(&search);
    }
    for (Vec<Refutation> refutations; !open.empty();) {
        run_tasks(open.size(), [&](std::size_t index, std::size_t /*thread*/) {
            open[index]->list_left_sides(refutations, max_size, kMaxPerRound / open.size());
        });
        BatchCandidateList list;
        for (LhsSearch* search : open) {
            search->add_allowed_to(list);
        }
        refutations = validate_batch(rows, list.candidates(), BatchOutput::kRefutations, tested);
        run_tasks(open.size(), [&](std::size_t index, std::size_t /*thread*/) {
            open[index]->take_verdicts(list.candidates());
        });
        for (LhsSearch* search : open) {
            for (const Lanes lhs : search->take_answers()) {
                visit(lhs, search->targets());
            }
        }
        std::erase_if(open, [](const LhsSearch* search) { return search->is_complete(); });
    }
}

// Expands a set of lanes into every set of columns that takes one column from each lane.
class LaneExpander {
  public:
    LaneExpander(const PackedRows& rows, std::size_t candidates)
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
    std::deque<LhsSearch> searches;
    for (Lane lane = 0; lane < rows.lane_count(); ++lane) {
        searches.emplace_back(lane_bit(lane), rows.all() & ~lane_bit(lane));
    }
    Lanes constants = 0;
    LaneExpander expander(rows, SIZE_MAX);
    run_rounds(rows, searches, max_lhs, tested, [&](Lanes lhs, Lanes rhs) {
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
        wanted |= lane_bit(rows.lane_of(target));
    }
    Lanes allowed = 0;
    for (Position column = 0; column < Position(candidates); ++column) {
        allowed |= lane_bit(rows.lane_of(column));
    }
    std::deque<LhsSearch> searches;
    searches.emplace_back(wanted, allowed);
    LaneExpander expander(rows, candidates);
    run_rounds(rows, searches, max_size, tested,
               [&](Lanes lhs, Lanes /*rhs*/) { expander.for_each_choice(lhs, visit); });
}

}  // namespace infine
