// This file finds the minimal dependencies among some columns of a relation.
//
// The difference set of two rows is the set of columns on which they differ. X -> A holds exactly
// when X hits every difference set that contains A, so the minimal left sides are minimal hitting
// sets. Comparing all pairs of rows would be quadratic, so difference sets are found on demand, as
// in HPIValid (Birnick et al., 2020). For each right side, HittingSets enumerates the minimal
// hitting sets of the difference sets known so far, and the relation validates each at once. A
// valid set is minimal, because each of its proper subsets misses a real difference set. An invalid
// set yields counterexamples, whose difference sets become edges and are kept for later right
// sides. Keys are found in the same way, with any two rows as a counterexample.
//
// Each validation gives an answer or a new edge. Once the validations have cost as much as packing
// the rows would, the search restarts in batch_miner.cpp and skips the answers already reported.
// Short left sides of very many columns go to lattice_walk.cpp instead.
#include "core/search/miner.h"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "core/runtime/errors.h"
#include "core/search/batch_miner.h"
#include "core/search/hitting_sets.h"
#include "core/search/lattice_walk.h"
#include "core/search/packing.h"
#include "core/search/set_indexes.h"

namespace infine {
namespace {

// This exception ends the search by single tests, so that it can restart on packed rows.
struct PackingIsDue {};

// Searches by single tests. The vertices are the columns, numbered by falling number of distinct
// values, so that the search starts with the columns that leave the smallest partitions.
template <typename Set>
class Miner {
  public:
    Miner(Workspace& workspace, const Relation& relation, Columns columns, std::size_t max_size,
          LazyPackedRows& packing)
        : workspace_(workspace),
          relation_(relation),
          packing_(packing),
          max_size_(max_size),
          positions_(columns.size()) {
        std::iota(positions_.begin(), positions_.end(), 0);
        std::ranges::stable_sort(positions_, std::greater{}, [&](Position position) {
            return relation.code_limit(columns[position]);
        });
        for (const Position position : positions_) {
            all_.add(columns_.size());
            columns_.push_back(columns[position]);
        }
    }

    void dependencies(const DependencyVisitor& visit) {
        for (std::size_t vertex = 0; vertex < columns_.size(); ++vertex) {
            Set rhs;
            rhs.add(vertex);
            search(rhs, all_ - rhs, [&](Positions lhs) { visit(lhs, positions_[vertex]); });
        }
    }

    void determinants(Positions targets, const std::function<void(Positions)>& visit) {
        Set wanted;
        for (const Position target : targets) {
            assert(target < positions_.size());
            wanted.add(std::ranges::find(positions_, target) - positions_.begin());
        }
        search(wanted, all_, visit);
    }

    void keys(const std::function<void(Positions)>& visit) {
        seeks_keys_ = true;
        search(all_, all_, visit);
    }

  private:
    // A pair of rows refutes every dependency that has no separating column on its left side and a
    // differing column on its right side.
    struct DifferenceSet {
        Set differing;
        // The separating columns are the differing ones, plus those with a NULL if NULLs are
        // distinct.
        Set separating;
    };

    void search(const Set& targets, const Set& candidates,
                const std::function<void(Positions)>& visit) {
        const auto validate = [&](Positions chosen, Vec<Set>& missed) {
            const Counterexamples found = refute(chosen, targets);
            for (const RowPair& pair : found.pairs()) {
                const Set edge = add_difference_set(pair).separating & candidates;
                if (std::ranges::find(missed, edge) == missed.end()) {
                    missed.push_back(edge);
                }
            }
            if (found.empty()) {
                visit(in_output_order(chosen));
            }
        };
        HittingSets<Set, decltype(validate)>(max_size_, validate)
            .enumerate(minimal_edges(targets, candidates), candidates);
    }

    Counterexamples refute(Positions chosen, Set targets) {
        if (packing_.packed_if_worthwhile() != nullptr) {
            throw PackingIsDue();
        }
        throttle_.advance(256);
        ++workspace_.tested;
        lhs_.clear();
        for (const Position vertex : chosen) {
            lhs_.push_back(columns_[vertex]);
        }
        if (seeks_keys_) {
            return relation_.find_repeats(workspace_, lhs_);
        }
        Counterexamples found;
        for (; found.empty() && !targets.empty(); targets.remove(targets.first())) {
            found = relation_.refute(workspace_, lhs_, columns_[targets.first()]);
        }
        return found;
    }

    const DifferenceSet& add_difference_set(const RowPair& pair) {
        throttle_.advance(8 * columns_.size());
        const bool nulls_separate = relation_.context().nulls == NullRule::kDistinct;
        make_room(differences_, 1);
        DifferenceSet& difference = differences_.emplace_back();
        for (std::size_t vertex = 0; vertex < columns_.size(); ++vertex) {
            const Code code = relation_.code(columns_[vertex], pair.first);
            if (code != relation_.code(columns_[vertex], pair.second)) {
                difference.differing.add(vertex);
                difference.separating.add(vertex);
            } else if (nulls_separate && code == kNullCode) {
                difference.separating.add(vertex);
            }
        }
        return difference;
    }

    // Returns the minimal edges that the difference sets of earlier searches give for these
    // targets.
    Vec<Set> minimal_edges(const Set& targets, const Set& candidates) {
        std::vector<Vec<Set>> by_size(columns_.size() + 1);
        for_each_index(differences_.size(), [&](std::size_t index) {
            if (!(differences_[index].differing & targets).empty()) {
                const Set edge = differences_[index].separating & candidates;
                by_size[edge.size()].push_back(edge);
            }
        });
        Vec<Set> minimal;
        for (const Vec<Set>& edges : by_size) {
            for (const Set& edge : edges) {
                const auto smaller = std::ranges::find_if(
                    minimal, [&](const Set& known) { return known.is_subset_of(edge); });
                throttle_.advance(Set::kCapacity / 64 * (smaller - minimal.begin() + 1));
                if (smaller == minimal.end()) {
                    minimal.push_back(edge);
                }
            }
        }
        return minimal;
    }

    Positions in_output_order(Positions chosen) {
        answer_.clear();
        for (const Position vertex : chosen) {
            answer_.push_back(positions_[vertex]);
        }
        std::ranges::sort(answer_);
        return answer_;
    }

    Workspace& workspace_;
    const Relation& relation_;
    LazyPackedRows& packing_;
    std::size_t max_size_;
    // positions_ and columns_ are indexed by vertex.
    std::vector<Position> positions_;
    ColumnList columns_;
    Set all_;
    bool seeks_keys_ = false;
    Vec<DifferenceSet> differences_;
    ColumnList lhs_;
    std::vector<Position> answer_;
    InterruptThrottle throttle_;
};

// Runs one search by single tests, and restarts it on packed rows if the tests turn out to be many.
class Search {
  public:
    Search(Workspace& workspace, const Relation& relation, Columns columns, std::size_t max_size,
           bool numbers_rows = false)
        : workspace_(workspace),
          relation_(relation),
          columns_(columns),
          max_size_(max_size),
          packing_(workspace, relation, columns, numbers_rows) {}

    // `singly` and `packed` each take a visitor. `visit` gets each result once, whichever of them
    // finds it.
    template <typename Singly, typename Packed>
    void run(Singly singly, Packed packed, const DependencyVisitor& visit) {
        SubsetIndex visited(columns_.size() + 1);
        try {
            with_width<1, 2, 4, 16, kMaxSearchColumns / 64>(singly,
                                                            [&](Positions lhs, Position rhs) {
                                                                if (packing_.is_possible()) {
                                                                    visited.add(lhs, rhs, 0);
                                                                }
                                                                visit(lhs, rhs);
                                                            });
        } catch (const PackingIsDue&) {
            StepStats& stats = workspace_.stats(relation_.context().step);
            const ScopedTimer timer(stats);
            const std::uint64_t before = workspace_.tested;
            packed(*packing_.packed_if_worthwhile(), [&](Positions lhs, Position rhs) {
                if (!visited.find_generalization(lhs, rhs)) {
                    visit(lhs, rhs);
                }
            });
            stats.validations += workspace_.tested - before;
        }
    }

  private:
    // Runs `use` on the miner of the first width that has room for the columns.
    template <std::size_t kWords, std::size_t... kWider, typename Use>
    void with_width(Use use, const DependencyVisitor& visit) {
        if (columns_.size() <= ColumnSet<kWords>::kCapacity) {
            use(Miner<ColumnSet<kWords>>(workspace_, relation_, columns_, max_size_, packing_),
                visit);
        } else if constexpr (sizeof...(kWider) > 0) {
            with_width<kWider...>(use, visit);
        } else {
            throw LimitExceeded(Limit::kMemory);
        }
    }

    Workspace& workspace_;
    const Relation& relation_;
    Columns columns_;
    std::size_t max_size_;
    LazyPackedRows packing_;
};

// With short left sides of many columns, trying every set costs less than enumerating hitting sets.
bool prefers_lattice_walk(const Relation& relation, Columns columns, std::size_t max_lhs) {
    constexpr std::size_t kShort = 3;
    return max_lhs <= kShort && columns.size() >= kMaxLanes &&
           relation.as_row_relation() != nullptr &&
           2 * relation.row_count() * columns.size() * sizeof(Code) < memory_available();
}

auto as_left_sides(const DependencyVisitor& visit) {
    return [&](Positions lhs) { visit(lhs, 0); };
}

}  // namespace

void mine_dependencies(Workspace& workspace, const Relation& relation, Columns columns,
                       std::size_t max_lhs, const DependencyVisitor& visit) {
    if (prefers_lattice_walk(relation, columns, max_lhs)) {
        const WeightedRows rows{relation.as_row_relation()->as_rows(), {}, relation.row_count()};
        walk_lattice(
            workspace, rows, columns, max_lhs, 0,
            [&](Positions lhs, Position rhs, const Partition& /*clusters*/) { visit(lhs, rhs); });
        return;
    }
    Search(workspace, relation, columns, max_lhs)
        .run([](auto miner, const DependencyVisitor& found) { miner.dependencies(found); },
             [&](const PackedRows& rows, const DependencyVisitor& found) {
                 mine_packed_dependencies(rows, max_lhs, workspace.tested, found);
             },
             visit);
}

void mine_determinants(Workspace& workspace, const Relation& relation, Columns columns,
                       Positions targets, std::size_t max_size,
                       const std::function<void(Positions)>& visit) {
    Search(workspace, relation, columns, max_size)
        .run(
            [&](auto miner, const DependencyVisitor& found) {
                miner.determinants(targets, as_left_sides(found));
            },
            [&](const PackedRows& rows, const DependencyVisitor& found) {
                mine_packed_determinants(rows, targets, columns.size(), max_size, workspace.tested,
                                         as_left_sides(found));
            },
            [&](Positions lhs, Position /*rhs*/) { visit(lhs); });
}

void mine_keys(Workspace& workspace, const Relation& relation, Columns columns,
               std::size_t max_size, const std::function<void(Positions)>& visit) {
    const auto row_number = Position(columns.size());
    Search(workspace, relation, columns, max_size, true)
        .run([](auto miner, const DependencyVisitor& found) { miner.keys(as_left_sides(found)); },
             [&](const PackedRows& rows, const DependencyVisitor& found) {
                 mine_packed_determinants(rows, {&row_number, 1}, columns.size(), max_size,
                                          workspace.tested, as_left_sides(found));
             },
             [&](Positions lhs, Position /*rhs*/) { visit(lhs); });
}

}  // namespace infine
