// Finds the minimal dependencies whose error g3 is at most `max_error`, and sorts them by score.
//
// The score is support * mu+ / (columns on the left). Support is the share of rows whose left side
// repeats, and mu+ is 1 for an exact dependency.
//
// If no row may be deleted, the exact search runs. Otherwise the lattice of left sides is walked,
// on partitions if the rows are in memory, and with counting queries if they are in the database.
// The exact dependencies then get their provenance.
#include "core/questions/rank.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/loading/loader.h"
#include "core/model/violations.h"
#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"
#include "core/search/lattice_walk.h"
#include "core/search/miner.h"

namespace infine {
namespace {

template <typename Less>
void sort_ratings(Vec<Rating>& ratings, Less less) {
    InterruptThrottle throttle;
    std::ranges::sort(ratings, [&](const Rating& a, const Rating& b) {
        throttle.advance();
        return less(a, b);
    });
}

void score(Rating& rating, const LeftSideCounts& left, std::uint64_t total, std::size_t lhs_size,
           double strength = 1) {
    rating.support = share(left.repeated_rows, total);
    rating.lhs_values = left.values;
    rating.score = lhs_size == 0 ? 0 : rating.support * strength / double(lhs_size);
}

ColumnList columns_at(const LoadedResult& view, Positions positions) {
    ColumnList columns;
    for (const Position position : positions) {
        add_once(columns, view.columns[position]);
    }
    return columns;
}

// Measures how much better a left side predicts than a random column with as many values would.
// `baseline_misses` is the number of rows that a guess without any left side gets wrong.
double mu_plus(double total, const LeftSideCounts& left, double misses, double baseline_misses) {
    const double by_chance = baseline_misses * (total - double(left.values)) / (total - 1);
    return by_chance > 0 ? std::max(0.0, 1 - misses / by_chance) : 0;
}

void add_rated(QueryContext& query, Ranking& ranking, Positions lhs, Position rhs, Rating rating) {
    query.collect(ranking.dependencies, lhs, rhs);
    rating.index = std::uint32_t(ranking.ratings.size());
    extend(ranking.ratings, 1, rating);
}

// Rates approximate dependencies from the partitions that the search has at hand.
class Rater {
  public:
    Rater(Workspace& workspace, const LoadedResult& view, const WeightedRows& rows)
        : workspace_(workspace), view_(view), rows_(rows), counter_(workspace, rows) {}

    Rating rate(Positions lhs, Position rhs, const Partition& by_lhs) {
        const LeftSideCounts left = counter_.count_left(by_lhs, columns_at(view_, lhs));
        const RightSideCounts right = counter_.count_right(by_lhs, view_.columns[rhs]);
        Rating rating;
        rating.error = share(right.violations.rows_to_delete, rows_.total);
        score(rating, left, rows_.total, lhs.size(),
              rating.error == 0 ? 1 : strength(left, right, rhs));
        return rating;
    }

  private:
    double strength(const LeftSideCounts& left, const RightSideCounts& right, Position rhs) {
        const auto total = double(rows_.total);
        const auto [known, is_new] = baseline_misses_.try_emplace(rhs);
        if (is_new) {
            const auto whole = rows_.rows->partition(workspace_, {});
            known->second = total - counter_.count_right(*whole, view_.columns[rhs]).predicted_rows;
        }
        return mu_plus(total, left, total - right.predicted_rows, known->second);
    }

    Workspace& workspace_;
    const LoadedResult& view_;
    const WeightedRows& rows_;
    ViolationCounter counter_;
    // For each right side, the rows that a guess without any left side would get wrong.
    std::map<Position, double> baseline_misses_;
};

void find_approximate(QueryContext& query, const LoadedResult& view, const WeightedRows& rows,
                      std::uint64_t max_deleted, Ranking& ranking) {
    Rater rater(query.workspace, view, rows);
    walk_lattice(query.workspace, rows, view.columns, query.options.max_lhs, max_deleted,
                 [&](Positions lhs, Position rhs, const Partition& by_lhs) {
                     add_rated(query, ranking, lhs, rhs, rater.rate(lhs, rhs, by_lhs));
                 });
}

void find_approximate_in_database(QueryContext& query, const LoadedResult& view,
                                  std::uint64_t max_deleted, Ranking& ranking) {
    const StepRelation& rows = *view.rows;
    std::map<ColumnList, LeftSideCounts> counted;
    const auto left_side = [&](const ColumnList& columns) {
        if (!counted.contains(columns)) {
            std::erase_if(counted, [](const auto& known) { return known.first.size() > 1; });
            counted[columns] = count_left_side(query.workspace, view.rows, columns);
        }
        return counted[columns];
    };
    walk_lattice_by_queries(
        view.columns.size(), query.options.max_lhs, [&](Positions lhs, Position rhs) {
            const ColumnList columns = columns_at(view, lhs);
            const ColumnId right = view.columns[rhs];
            const LeftSideCounts left = left_side(columns);
            // If the right side has n more distinct values than the left, at least n rows must be
            // deleted. The bound needs equal NULLs, since NULLs on the right always count as one
            // value.
            if (query.options.nulls == NullRule::kEqual &&
                left.values + max_deleted < left_side({right}).values) {
                return false;
            }
            ++query.workspace.tested;
            const std::uint64_t deleted =
                count_violations(query.workspace, view.rows, columns, right).rows_to_delete;
            if (deleted > max_deleted) {
                return false;
            }
            Rating rating;
            rating.error = share(deleted, rows.row_count());
            score(rating, left, rows.row_count(), lhs.size(),
                  deleted == 0 ? 1
                               : mu_plus(double(rows.row_count()), left,
                                         rows.count_mispredicted(query.workspace, columns, right),
                                         rows.count_mispredicted(query.workspace, {}, right)));
            add_rated(query, ranking, lhs, rhs, rating);
            return true;
        });
}

void find_exact(QueryContext& query, const LoadedResult& view, Ranking& ranking) {
    const DependencyList& found = ranking.dependencies =
        query.mine(*view.rows, [&](DependencyList& list) {
            mine_dependencies(query.workspace, *view.rows, view.columns, query.options.max_lhs,
                              [&](Positions lhs, Position rhs) { query.collect(list, lhs, rhs); });
        });
    Vec<Rating>& ratings = ranking.ratings = filled<Vec<Rating>>(found.size());
    for_each_index(ratings.size(), [&](std::size_t at) { ratings[at].index = std::uint32_t(at); });
    sort_ratings(ratings, [&](const Rating& a, const Rating& b) {
        return std::ranges::lexicographical_compare(found.lhs(a.index), found.lhs(b.index));
    });
    LeftSideCounts left;
    InterruptThrottle throttle;
    for (std::size_t at = 0; at < ratings.size(); ++at) {
        throttle.advance(1024);
        const Positions lhs = found.lhs(ratings[at].index);
        if (at == 0 || !std::ranges::equal(lhs, found.lhs(ratings[at - 1].index))) {
            left = count_left_side(query.workspace, view.rows, columns_at(view, lhs));
        }
        score(ratings[at], left, view.rows->row_count(), lhs.size());
    }
}

void trace_exact(QueryContext& query, Ranking& ranking) {
    Vec<Rating>& ratings = ranking.ratings;
    DependencyList exact;
    for_each_index(ratings.size(), [&](std::size_t at) {
        if (ratings[at].error == 0) {
            exact.add(ranking.dependencies.lhs(ratings[at].index),
                      ranking.dependencies.rhs(ratings[at].index));
        }
    });
    const Vec<Provenance> provenance = Tracer(query, exact).trace();
    std::size_t next = 0;
    for_each_index(ratings.size(), [&](std::size_t at) {
        if (ratings[at].error == 0) {
            ratings[at].provenance = provenance[next++];
        }
    });
}

}  // namespace

Ranking rank(QueryContext& query, double max_error) {
    const LoadedResult view = load_result_for_provenance(query.tree, query.loader);
    Ranking ranking;
    ranking.has_fewer_than_two_rows = view.rows->row_count() < 2;
    query.progress.step = query.plan.root;
    const std::uint64_t max_deleted = rows_within(max_error, view.rows->row_count());
    if (max_deleted == 0) {
        find_exact(query, view, ranking);
    } else if (const auto rows = view.rows->weighted_rows(view.columns)) {
        find_approximate(query, view, *rows, max_deleted, ranking);
    } else {
        find_approximate_in_database(query, view, max_deleted, ranking);
    }
    sort_ratings(ranking.ratings, [&](const Rating& a, const Rating& b) {
        return a.score == b.score && a.lhs_values == b.lhs_values
                   ? ranking.dependencies.precedes(a.index, b.index)
                   : std::tie(b.score, a.lhs_values) < std::tie(a.score, b.lhs_values);
    });
    trace_exact(query, ranking);
    return ranking;
}

}  // namespace infine
