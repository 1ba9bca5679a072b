// The lattice walk finds minimal dependencies by trying each set of columns as a left side. It
// serves where hitting sets do not: no single pair of rows refutes an approximate dependency, and
// if a relation has many columns and max_lhs is small, there are fewer left sides than difference
// sets.
//
// The walk is depth first, and adds only columns that rank before all those already chosen. Every
// set is therefore visited after all its subsets, so a dependency is minimal if no earlier answer
// implies it. A set is tested only on the right sides that failed on its parent, and a branch ends
// when none is left. A test counts the rows to delete, and stops once the count exceeds the bound.
//
// At worst every set of up to max_lhs columns costs one refinement. Most dependencies fail on the
// first few clusters, however, so a partition is built only as far as a test reads it, from as much
// of its parent's partition as that takes.
#include "core/search/lattice_walk.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <numeric>

#include "core/partitions/refiner.h"
#include "core/relations/violation_counter.h"
#include "core/runtime/interrupts.h"
#include "core/search/set_indexes.h"

namespace infine {
namespace {

class LatticeWalk {
  public:
    LatticeWalk(Workspace& workspace, const WeightedRows& rows, Columns columns,
                std::size_t max_lhs, std::uint64_t max_deleted, const WalkVisitor& visit)
        : workspace_(workspace),
          nulls_(rows.rows->context().nulls),
          row_count_(rows.rows->row_count()),
          max_lhs_(max_lhs),
          max_deleted_(max_deleted),
          visit_(visit),
          counter_(workspace, rows),
          refiner_(nulls_),
          found_(columns.size()),
          exact_(columns.size()),
          order_(columns.size()) {
        for (const ColumnId id : columns) {
            columns_.push_back(rows.rows->column(workspace, id).get());
            readers_.push_back(columns_.back()->codes.reader());
        }
        std::iota(order_.begin(), order_.end(), 0);
        // A left side is refined from its last column in order_ to its first. Columns with many
        // values come last, so that the first refinements leave few rows in clusters.
        std::ranges::stable_sort(order_, {}, [&](Position at) { return columns_[at]->code_limit; });
    }

    void run() {
        levels_.emplace_back().partition = Partition::whole(row_count_);
        test(order_, kNoneAdded);
        extend(order_.size());
    }

  private:
    static constexpr Position kNoneAdded = UINT16_MAX;
    // These bounds limit how many of its parent's rows a partition refines at a time.
    static constexpr std::size_t kMinGrowthRows = 32;
    static constexpr std::size_t kMaxGrowthRows = 8192;

    // There is one Level for each prefix of the current left side.
    struct Level {
        const CodedColumn* column = nullptr;
        Partition partition;
        // This many of the parent's clusters have been split so far.
        std::size_t clusters_split = 0;
        std::vector<Position> failing;
    };

    struct OpenRhs {
        Position rhs;
        std::uint64_t deleted;
    };

    // Tries the left side with each of the first `limit` columns of order_ added.
    void extend(std::size_t limit) {
        const std::size_t depth = lhs_.size() + 1;
        const std::vector<Position>& failing = levels_[depth - 1].failing;
        if (depth > max_lhs_ || failing.empty()) {
            return;
        }
        Level& level = depth == levels_.size() ? levels_.emplace_back() : levels_[depth];
        for (std::size_t rank = 0; rank < limit; ++rank) {
            const Position added = order_[rank];
            // A column that the left side determines exactly splits no cluster, so adding it is
            // never minimal.
            if ((nulls_ == NullRule::kEqual || !columns_[added]->has_nulls) &&
                exact_.find_generalization(lhs_, added)) {
                continue;
            }
            level.column = columns_[added];
            level.clusters_split = 0;
            level.partition.ends.clear();
            if (depth == 1) {
                level.partition = Partition::by_column(*level.column, nulls_);
            }
            lhs_.insert(std::ranges::upper_bound(lhs_, added), added);
            test(failing, added);
            extend(rank);
            std::erase(lhs_, added);
        }
    }

    // Extends the level's partition beyond `known` clusters. Returns false if there are no more.
    bool grow(std::size_t depth, std::size_t known) {
        Level& level = levels_[depth];
        assert(known <= level.partition.ends.size());
        while (level.partition.ends.size() == known) {
            if (depth < 2 || !grow(depth - 1, level.clusters_split)) {
                return false;
            }
            const Partition& coarse = levels_[depth - 1].partition;
            const std::size_t step = std::clamp<std::size_t>(
                coarse.start_of(level.clusters_split) / 2, kMinGrowthRows, kMaxGrowthRows);
            const ClusterRange range =
                leading_clusters(coarse, {level.clusters_split, coarse.ends.size()}, step);
            if (level.partition.rows.empty()) {
                level.partition.rows = unfilled<Row>(row_count_);
            }
            refiner_.refine(coarse, range, *level.column, nullptr, level.partition.rows.data(),
                            level.partition.ends);
            level.clusters_split = range.end;
        }
        return true;
    }

    // Reports the targets that the left side determines, and stores the others in the level's
    // `failing`.
    void test(const std::vector<Position>& targets, Position added) {
        Level& level = levels_[lhs_.size()];
        level.failing.clear();
        ++workspace_.tested;
        throttle_.advance(64 + 8 * targets.size());
        pending_ = targets;
        std::erase(pending_, added);
        if (max_deleted_ == 0) {
            refute_by_first_pairs(level);
        }
        open_.clear();
        for (const Position rhs : pending_) {
            if (!found_.find_generalization(lhs_, rhs)) {
                open_.push_back({rhs, 0});
            }
        }
        const Partition& partition = level.partition;
        for (std::size_t done = 0; !open_.empty() && grow(lhs_.size(), done);) {
            const ClusterRange range{done, partition.ends.size()};
            std::erase_if(open_, [&](OpenRhs& open) {
                open.deleted += counter_.rows_to_delete(partition, range, *columns_[open.rhs],
                                                        max_deleted_ - open.deleted);
                if (open.deleted > max_deleted_) {
                    level.failing.push_back(open.rhs);
                }
                return open.deleted > max_deleted_;
            });
            done = range.end;
        }
        for (const OpenRhs& open : open_) {
            found_.add(lhs_, open.rhs, 0);
            if (open.deleted == 0) {
                exact_.add(lhs_, open.rhs, 0);
            }
            visit_(lhs_, open.rhs, partition);
        }
    }

    // One pair of rows refutes most right sides, at far less cost than counting violations for
    // each.
    void refute_by_first_pairs(Level& level) {
        constexpr std::size_t kPairs = 4;
        for (std::size_t at = 0; at < kPairs && !pending_.empty() && grow(lhs_.size(), at); ++at) {
            const std::span<const Row> cluster = level.partition.cluster(at);
            std::size_t kept = 0;
            std::size_t failed = level.failing.size();
            level.failing.resize(failed + pending_.size());
            for (const Position rhs : pending_) {
                const bool differs = readers_[rhs][cluster[0]] != readers_[rhs][cluster[1]];
                pending_[kept] = level.failing[failed] = rhs;
                kept += differs ? 0 : 1;
                failed += differs ? 1 : 0;
            }
            pending_.resize(kept);
            level.failing.resize(failed);
        }
    }

    Workspace& workspace_;
    NullRule nulls_;
    std::size_t row_count_;
    std::size_t max_lhs_;
    std::uint64_t max_deleted_;
    const WalkVisitor& visit_;
    std::vector<const CodedColumn*> columns_;
    std::vector<Codes::Reader> readers_;
    ViolationCounter counter_;
    Refiner refiner_;
    SubsetIndex found_;
    SubsetIndex exact_;
    std::vector<Position> order_;
    std::vector<Position> lhs_;
    std::deque<Level> levels_;
    std::vector<Position> pending_;
    std::vector<OpenRhs> open_;
    InterruptThrottle throttle_;
};

}  // namespace

void walk_lattice(Workspace& workspace, const WeightedRows& rows, Columns columns,
                  std::size_t max_lhs, std::uint64_t max_deleted, const WalkVisitor& visit) {
    LatticeWalk(workspace, rows, columns, max_lhs, max_deleted, visit).run();
}

void walk_lattice_by_queries(std::size_t width, std::size_t max_lhs,
                             const std::function<bool(Positions lhs, Position rhs)>& accepts) {
    SubsetIndex found(width);
    std::vector<Position> lhs;
    const std::function<void(std::size_t)> visit = [&](std::size_t limit) {
        bool is_any_open = false;
        for (Position rhs = 0; rhs < Position(width); ++rhs) {
            check_for_interrupts();
            if (std::ranges::binary_search(lhs, rhs) || found.find_generalization(lhs, rhs)) {
                continue;
            }
            if (accepts(lhs, rhs)) {
                found.add(lhs, rhs, 0);
            } else {
                is_any_open = true;
            }
        }
        for (Position added = 0; is_any_open && lhs.size() < max_lhs && added < Position(limit);
             ++added) {
            lhs.insert(lhs.begin(), added);
            visit(added);
            lhs.erase(lhs.begin());
        }
    };
    visit(width);
}

}  // namespace infine
