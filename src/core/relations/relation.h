// The one question that every step answers: does lhs -> rhs hold here, and if not, which rows show
// it?
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/options.h"
#include "core/partitions/rows.h"
#include "core/plan.h"
#include "core/relations/verdicts.h"
#include "core/tally.h"

namespace infine {

struct Context {
    NullRule nulls = NullRule::kEqual;
    Tally* tally = nullptr;
};

class Relation {
  public:
    explicit Relation(Context context) : context_(context) {}
    virtual ~Relation() = default;
    Relation(const Relation&) = delete;
    Relation& operator=(const Relation&) = delete;

    // Tests are fastest when each left side begins as the one before it did.
    Counterexamples refute(Columns lhs, ColumnId rhs);
    bool holds(Columns lhs, ColumnId rhs) { return refute(lhs, rhs).empty(); }
    // Pairs of different rows that agree on the columns.
    Counterexamples find_repeats(Columns columns);

    // A relation may assume that a dependency holds. This proves all that it has assumed, or
    // returns false, and the questions must then be asked again. A counterexample is always real.
    virtual bool confirm() { return true; }

    // Saves the cost of remembering, where no question will come twice.
    void stop_remembering() { remembers_ = false; }

    const Context& context() const { return context_; }
    virtual std::uint64_t row_count() const = 0;
    virtual bool has_fewer_than_two_rows() const { return row_count() < 2; }
    virtual bool has(ColumnId column) const = 0;
    virtual Code code(ColumnId column, RowRef row) const = 0;
    // An upper bound on the column's codes.
    virtual Code code_limit(ColumnId column) const = 0;
    // Columns that a join makes equal on every row share a representative.
    virtual ColumnId representative(ColumnId column) const { return column; }

  protected:
    // The columns are representatives, and none comes twice.
    virtual Counterexamples decide(Columns lhs, ColumnId rhs) = 0;
    virtual Counterexamples decide_repeats(Columns columns) = 0;

  private:
    void reduce(Columns lhs);

    Context context_;
    Verdicts verdicts_;
    bool remembers_ = true;
    ColumnList reduced_lhs_;
};

using RelationPtr = std::shared_ptr<Relation>;

// Returns what `ask` gives once all the answers that it drew from `rows` are proved.
template <typename Ask>
auto until_confirmed(Relation& rows, Ask ask) {
    for (;;) {
        auto answer = ask();
        if (rows.confirm()) {
            return answer;
        }
    }
}

}  // namespace infine
