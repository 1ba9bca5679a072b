#include "core/search/approximate_miner.h"

#include <algorithm>
#include <numeric>

#include "core/partitions/parallel_refiner.h"
#include "core/relations/violation_counter.h"
#include "core/search/subset_index.h"

namespace infine {
namespace {

class ApproximateMiner {
  public:
    ApproximateMiner(Workspace& workspace, const WeightedRows& rows, Columns columns,
                     std::size_t max_lhs, std::uint64_t max_deleted, const DependencyVisitor& visit)
        : workspace_(workspace),
          rows_(*rows.rows),
          columns_(columns),
          max_lhs_(max_lhs),
          max_deleted_(max_deleted),
          visit_(visit),
          counter_(workspace, rows),
          refiner_(rows_.context().nulls),
          found_(columns.size()),
          order_(columns.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        // A set is built from its last column down, so those with many values come last.
        std::ranges::stable_sort(order_, {},
                                 [&](Position at) { return rows_.code_limit(columns[at]); });
    }

    void run() {
        const Partition whole = Partition::whole(rows_.row_count());
        extend(whole, still_failing(whole, order_), order_.size());
    }

  private:
    using Targets = std::vector<Position>;

    // Tries the left side with each of the first `limit` columns added.
    void extend(const Partition& partition, const Targets& failing, std::size_t limit) {
        for (std::size_t rank = 0; rank < limit && lhs_.size() < max_lhs_ && !failing.empty();
             ++rank) {
            const Position added = order_[rank];
            lhs_.insert(std::ranges::upper_bound(lhs_, added), added);
            Targets open = failing;
            std::erase_if(open, [&](Position rhs) {
                return rhs == added || found_.find_within(lhs_, rhs).has_value();
            });
            if (!open.empty()) {
                const CodedColumn& column = *rows_.column(workspace_, columns_[added]);
                const Partition finer = lhs_.size() == 1
                                            ? Partition::by_column(column, rows_.context().nulls)
                                            : refiner_.refine(partition, column);
                // A column that splits nothing is in no minimal left side with these.
                if (finer.size() != partition.size() ||
                    finer.ends.size() != partition.ends.size()) {
                    extend(finer, still_failing(finer, open), rank);
                }
            }
            std::erase(lhs_, added);
        }
    }

    Targets still_failing(const Partition& partition, Targets targets) {
        std::erase_if(targets, [&](Position rhs) {
            const RightSideCounts counts =
                counter_.count_right(partition, columns_[rhs], max_deleted_);
            if (counts.violations.rows_to_delete > max_deleted_) {
                return false;
            }
            found_.add(lhs_, rhs, 0);
            visit_(lhs_, rhs);
            return true;
        });
        return targets;
    }

    Workspace& workspace_;
    const RowRelation& rows_;
    Columns columns_;
    std::size_t max_lhs_;
    std::uint64_t max_deleted_;
    const DependencyVisitor& visit_;
    ViolationCounter counter_;
    ParallelRefiner refiner_;
    SubsetIndex found_;
    std::vector<Position> order_;
    std::vector<Position> lhs_;
};

}  // namespace

void mine_approximately(Workspace& workspace, const WeightedRows& rows, Columns columns,
                        std::size_t max_lhs, std::uint64_t max_deleted,
                        const DependencyVisitor& visit) {
    ApproximateMiner(workspace, rows, columns, max_lhs, max_deleted, visit).run();
}

}  // namespace infine
