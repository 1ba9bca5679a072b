#include "core/questions/explain.h"

#include <gtest/gtest.h>

#include "unit/support/random_view.h"

namespace infine::model {
namespace {

std::optional<double> coverage_by_definition(Database& database, StepId id) {
    const Step& join = database.plan().steps[id];
    if (join.equalities.empty()) {
        return std::nullopt;
    }
    ColumnList left;
    ColumnList right;
    for (const Equality& equality : join.equalities) {
        left.push_back(equality.left);
        right.push_back(equality.right);
    }
    return (database.mean_growth(id, join.inputs[0], left).value_or(-1) +
            database.mean_growth(id, join.inputs[1], right).value_or(-1)) /
           2;
}

TEST(Explain, CountsRowsCoverageAndDependenciesOnRandomViews) {
    for (unsigned seed = 0; seed < 400; ++seed) {
        SCOPED_TRACE(seed);
        RandomView view(seed);
        Database& database = view.database;
        const Answer answer = database.discover(view.options);
        Progress progress;
        const auto reports = ask(database.plan(), database, view.options, progress, explain);
        ASSERT_EQ(reports.size(), database.plan().steps.size() - 1);
        for (const StepReport& report : reports) {
            ASSERT_EQ(report.rows, database.count_rows(report.step));
            ASSERT_NEAR(report.coverage.value_or(-1),
                        coverage_by_definition(database, report.step).value_or(-1), 1e-9);
            ASSERT_EQ(report.dependencies,
                      std::ranges::count(answer.provenance, report.step, &Provenance::step));
        }
    }
}

}  // namespace
}  // namespace infine::model
