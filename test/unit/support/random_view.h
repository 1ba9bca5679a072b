#pragma once

#include <random>

#include "unit/support/model.h"

namespace infine::model {

// A seeded view of a few small tables, with every kind of join, and a random choice of the steps
// that the database runs.
class RandomView {
  public:
    explicit RandomView(unsigned seed) : random_(seed) {
        options.nulls = below(3) == 0 ? NullRule::kDistinct : NullRule::kEqual;
        options.max_lhs = below(4) == 0 ? below(3) : SIZE_MAX;
        root = step(1 + below(4));
        outputs = database.columns(root);
        std::ranges::shuffle(outputs, random_);
        outputs.resize(std::min(outputs.size(), 3 + below(4)));
        database.finish(root, outputs);
    }

    Table rows() const { return database.rows(root, outputs); }

    Database database;
    Options options;
    StepId root = 0;
    ColumnList outputs;

  private:
    std::size_t below(std::size_t limit) { return random_() % limit; }

    ColumnId column_of(StepId id) {
        const ColumnList& columns = database.columns(id);
        return columns[below(columns.size())];
    }

    ColumnId filter_on(StepId id) {
        const ColumnId column = column_of(id);
        return database.differs_from(column, std::int64_t(below(4)));
    }

    StepId table() {
        constexpr std::size_t kWidth = 4;
        Table rows(below(12) == 0 ? below(2) : 3 + below(7), Tuple(kWidth));
        const bool has_nulls = below(2) == 0;
        for (std::size_t column = 0; column < kWidth; ++column) {
            const std::size_t domain = 1 + below(5);
            const std::size_t style = below(4);
            for (std::size_t row = 0; row < rows.size(); ++row) {
                const std::size_t source = style == 0 ? rows[row][0].value_or(0) : below(60);
                if (!has_nulls || below(6) != 0) {
                    rows[row][column] = style == 1 ? row : source % domain;
                }
            }
        }
        return database.table(kWidth, rows);
    }

    StepId join(std::size_t tables) {
        constexpr std::array kJoins = {Operator::kInnerJoin, Operator::kInnerJoin,
                                       Operator::kLeftJoin, Operator::kRightJoin,
                                       Operator::kFullJoin};
        const std::size_t on_left = 1 + below(tables - 1);
        Step join;
        join.op = kJoins.at(below(kJoins.size()));
        join.inputs = {step(on_left), step(tables - on_left)};
        for (std::size_t count = below(10) == 0 ? 0 : 1 + below(5) / 4; count > 0; --count) {
            join.equalities.push_back(
                {column_of(join.inputs[0]), column_of(join.inputs[1]), below(8) == 0});
        }
        for (std::size_t side = 0; side < 2; ++side) {
            if (join.op != Operator::kInnerJoin && below(5) == 0) {
                join.filters.at(side) = filter_on(join.inputs[side]);
            }
        }
        return add(std::move(join));
    }

    StepId step(std::size_t tables) {
        const StepId id = tables == 1 ? table() : join(tables);
        database.costs[id] = below(2) == 0 ? 1e6 : 0;
        if (below(4) != 0) {
            return id;
        }
        Step selection;
        selection.op = Operator::kSelection;
        selection.inputs = {id};
        selection.filters[0] = filter_on(id);
        return add(std::move(selection));
    }

    StepId add(Step step) {
        step.is_composable = below(8) != 0;
        step.is_infallible = below(2) == 0;
        return database.add(std::move(step));
    }

    std::mt19937 random_;
};

}  // namespace infine::model
