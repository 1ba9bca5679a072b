// The one question that every step answers: does lhs -> rhs hold here, and if not, which rows show
// it? Asking changes no relation in memory: all that it builds and learns goes into the caller's
// Workspace. So several threads can ask at once, each with its own.
#pragma once

#include <memory>

#include "core/relations/workspace.h"

namespace infine {

struct Context {
    NullRule nulls = NullRule::kEqual;
    // The step whose work a test counts as.
    StepId step = 0;
};

class Relation {
  public:
    explicit Relation(Context context) : context_(context) {}
    virtual ~Relation() = default;
    Relation(const Relation&) = delete;
    Relation& operator=(const Relation&) = delete;

    // Tests are fastest when each left side begins as the one before it did.
    Counterexamples refute(Workspace& workspace, Columns lhs, ColumnId rhs) const;
    bool holds(Workspace& workspace, Columns lhs, ColumnId rhs) const {
        return refute(workspace, lhs, rhs).empty();
    }
    // Pairs of different rows that agree on the columns.
    Counterexamples find_repeats(Workspace& workspace, Columns columns) const;

    // A relation may assume that a dependency holds. This proves all that it has assumed, or
    // returns false, and the questions must then be asked again. A counterexample is always real.
    virtual bool confirm() const { return true; }

    Workspace::RelationCache& notes(Workspace& workspace) const {
        return workspace.about(identity_);
    }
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
    virtual Counterexamples decide(Workspace& workspace, Columns lhs, ColumnId rhs) const = 0;
    virtual Counterexamples decide_repeats(Workspace& workspace, Columns columns) const = 0;
    // Whether an answer stays true, so that it may be remembered.
    virtual bool has_final_answers() const { return true; }

  private:
    Columns reduced(Workspace::RelationCache& notes, Columns lhs) const;

    Context context_;
    Workspace::Identity identity_ = std::make_shared<char>();
};

using RelationPtr = std::shared_ptr<const Relation>;

// A relation whose rows are all in memory, though maybe not one by one.
class MemoryRelation : public Relation {
  public:
    using Relation::Relation;
    virtual RowRelationPtr as_rows() const = 0;
};

using MemoryRelationPtr = std::shared_ptr<const MemoryRelation>;

// Returns what `ask` gives once all the answers that it drew from `rows` are proved.
template <typename Ask>
auto until_confirmed(const Relation& rows, Ask ask) {
    for (;;) {
        auto answer = ask();
        if (rows.confirm()) {
            return answer;
        }
    }
}

}  // namespace infine
