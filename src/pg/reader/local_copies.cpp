#include "pg/reader/local_copies.h"

#include <algorithm>

#include "core/coding/coded_table.h"

namespace infine::pg {
namespace {

// Of the most that a spool can hold, since an estimate may be low.
constexpr double kMostCopiedRows = 0.9 * kMaxRowsPerStep;
// A step's inputs serve provenance too, so they are preferred up to so many times its size.
constexpr double kWorthOfInputs = 2;

struct CopyPlanner {
    // Lists the steps to copy for this one, and returns the cells that they would bring.
    double plan(StepId id) {
        const auto read = columns_read.find(id);
        if (read == columns_read.end() || !query.select(id, read->second).is_remote) {
            return 0;
        }
        const double own = runner.estimate(id).rows * double(read->second.size() + 1);
        const std::size_t before = copied.size();
        double below = 0;
        for (const StepId input : query.plan().steps[id].inputs) {
            below += plan(input);
        }
        if (copied.size() > before && below <= kWorthOfInputs * own) {
            return below;
        }
        copied.resize(before);
        copied.push_back(id);
        return own;
    }

    const AnalysedQuery& query;
    StepRunner& runner;
    std::map<StepId, ColumnList> columns_read;
    std::vector<StepId> copied{};
};

}  // namespace

void add_local_copies(AnalysedQuery& query, StepRunner& runner, StepId step, Columns columns) {
    CopyPlanner planner{query, runner, query.select(step, columns).columns_read};
    planner.plan(step);
    if (std::ranges::any_of(planner.copied, [&](StepId id) {
            return runner.estimate(id).rows > kMostCopiedRows;
        })) {
        return;
    }
    for (const StepId id : planner.copied) {
        query.add_copy(id, planner.columns_read.at(id));
    }
}

}  // namespace infine::pg
