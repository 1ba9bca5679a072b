// Sample::sorted_pass(): one sorted pass over a step, which decides every left side that has one
// column.
#include "core/database/sample.h"
#include "core/runtime/errors.h"
#include "core/search/miner.h"

namespace infine {
namespace {

// The minimal dependencies and keys of a relation.
class Findings {
  public:
    Findings(Workspace& workspace, const Relation& rows, Columns columns, std::size_t max_lhs)
        : columns_(columns) {
        const auto add = [&](Positions lhs, Position rhs) {
            if (list_.size() == kMaxSearchedDependencies) {
                throw LimitExceeded(Limit::kDependencies);
            }
            list_.add(lhs, rhs);
        };
        mine_dependencies(workspace, rows, columns, max_lhs, add);
        mine_keys(workspace, rows, columns, max_lhs,
                  [&](Positions key) { add(key, Position(columns.size())); });
    }

    bool all_hold_on(Workspace& workspace, const Relation& rows) const {
        ColumnList lhs;
        for (std::size_t index = 0; index < list_.size(); ++index) {
            check_for_interrupts();
            lhs.clear();
            for (const Position position : list_.lhs(index)) {
                lhs.push_back(columns_[position]);
            }
            const Position rhs = list_.rhs(index);
            if (!(rhs == columns_.size() ? rows.find_repeats(workspace, lhs)
                                         : rows.refute(workspace, lhs, columns_[rhs]))
                     .empty()) {
                return false;
            }
        }
        return true;
    }

  private:
    Columns columns_;
    DependencyList list_;
};

// The sample, for the search.
class SampleRows final : public Relation {
  public:
    explicit SampleRows(Sample& sample)
        : Relation(sample.first_part().context()), sample_(sample) {}

    // Only whether there are two matters to the search.
    std::uint64_t row_count() const override { return sample_.fetch_rows(); }
    bool has(ColumnId column) const override { return contains(sample_.columns(), column); }
    Code code(ColumnId column, RowRef row) const override { return sample_.code(column, row); }
    Code code_limit(ColumnId column) const override { return sample_.code_limit(column); }

  private:
    Counterexamples decide(Workspace& /*workspace*/, Columns lhs, ColumnId rhs) const override {
        return sample_.refute(lhs, rhs);
    }
    Counterexamples decide_repeats(Workspace& /*workspace*/, Columns columns) const override {
        return sample_.refute(columns, kWholeRow);
    }
    bool has_final_answers() const override { return false; }

    Sample& sample_;
};

}  // namespace

// A stretch that refutes nothing new is dropped, and of any other only its witnesses stay.
void Sample::sorted_pass(ColumnId anchor) {
    make_room();
    SampleRows rows(*this);
    try {
        Findings findings(workspace_, rows, columns_, options_.max_lhs);
        const auto visit = [&](const CodedTable& table) {
            auto entry = std::make_unique<Entry>(workspace_, context_, columns_, table);
            if (!findings.all_hold_on(workspace_, entry->part)) {
                Entry& added = *entries_.emplace_back(std::move(entry));
                findings = Findings(workspace_, rows, columns_, options_.max_lhs);
                added.part.keep_witnesses();
                added.is_condensed = true;
            }
            entry.reset();
            workspace_.free_dead_caches();
        };
        if (database_.sorted_pass({step_, columns_, fetch_rows_ / 2 + 1}, anchor, visit)) {
            sorted_by_.push_back(anchor);
        }
    } catch (const LimitExceeded&) {
        make_room();  // The other tests need less.
    }
}

}  // namespace infine
