#include "core/questions/rank.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/loading/view.h"
#include "core/model/violations.h"
#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"
#include "core/search/lattice_walk.h"
#include "core/search/miner.h"

namespace infine {
namespace {

template <typename Less>
void sort_ratings(Vec<Rating>& ratings, Less less) {
    Pacer pacer;
    std::ranges::sort(ratings, [&](const Rating& a, const Rating& b) {
        pacer.advance();
        return less(a, b);
    });
}

void score(Rating& rating, const LeftSideCounts& left, std::uint64_t total, std::size_t lhs_size,
           double strength = 1) {
    rating.support = share(left.repeated_rows, total);
    rating.lhs_values = left.values;
    rating.score = lhs_size == 0 ? 0 : rating.support * strength / double(lhs_size);
}

ColumnList columns_at(const View& view, Positions positions) {
    ColumnList columns;
    for (const Position position : positions) {
        add_once(columns, view.columns[position]);
    }
    return columns;
}

// Rates approximate dependencies from the partitions that the search has at hand.
class Rater {
  public:
    Rater(Workspace& workspace, const View& view, const WeightedRows& rows)
        : workspace_(workspace), view_(view), rows_(rows), counter_(workspace, rows) {}

    Rating rate(Positions lhs, Position rhs, const Partition& by_lhs) {
        const LeftSideCounts left = counter_.count_left(by_lhs, columns_at(view_, lhs));
        const RightSideCounts right = counter_.count_right(by_lhs, view_.columns[rhs]);
        Rating rating;
        rating.error = share(right.violations.rows_to_delete, rows_.total);
        score(rating, left, rows_.total, lhs.size(),
              rating.error == 0 ? 1 : mu_plus(left, right, rhs));
        return rating;
    }

  private:
    // How much better lhs predicts rhs than a random left side with as many values would.
    double mu_plus(const LeftSideCounts& left, const RightSideCounts& right, Position rhs) {
        const auto total = double(rows_.total);
        const auto [known, is_new] = blind_misses_.try_emplace(rhs);
        if (is_new) {
            const auto whole = rows_.rows->partition(workspace_, {});
            known->second = total - counter_.count_right(*whole, view_.columns[rhs]).predicted_rows;
        }
        const double by_chance = known->second * (total - double(left.values)) / (total - 1);
        return by_chance > 0 ? std::max(0.0, 1 - (total - right.predicted_rows) / by_chance) : 0;
    }

    Workspace& workspace_;
    const View& view_;
    const WeightedRows& rows_;
    ViolationCounter counter_;
    // For each right side, the rows that a guess without any left side would get wrong.
    std::map<Position, double> blind_misses_;
};

void find_approximate(QueryContext& query, const View& view, std::uint64_t max_deleted,
                      Ranking& ranking) {
    const WeightedRows rows = weigh(view.rows, view.columns);
    Rater rater(query.workspace, view, rows);
    walk_lattice(query.workspace, rows, view.columns, query.options.max_lhs, max_deleted,
                 [&](Positions lhs, Position rhs, const Partition& by_lhs) {
                     query.collect(ranking.dependencies, lhs, rhs);
                     extend(ranking.ratings, 1, rater.rate(lhs, rhs, by_lhs));
                     ranking.ratings.back().index = std::uint32_t(ranking.ratings.size() - 1);
                 });
}

void find_exact(QueryContext& query, const View& view, Ranking& ranking) {
    DependencyList& found = ranking.dependencies;
    mine_dependencies(query.workspace, *view.rows, view.columns, query.options.max_lhs,
                      [&](Positions lhs, Position rhs) { query.collect(found, lhs, rhs); });
    Vec<Rating>& ratings = ranking.ratings = filled<Vec<Rating>>(found.size());
    for_each_index(ratings.size(), [&](std::size_t at) { ratings[at].index = std::uint32_t(at); });
    sort_ratings(ratings, [&](const Rating& a, const Rating& b) {
        return std::ranges::lexicographical_compare(found.lhs(a.index), found.lhs(b.index));
    });
    LeftSideCounts left;
    Pacer pacer;
    for (std::size_t at = 0; at < ratings.size(); ++at) {
        pacer.advance(1024);
        const Positions lhs = found.lhs(ratings[at].index);
        if (at == 0 || !std::ranges::equal(lhs, found.lhs(ratings[at - 1].index))) {
            const ColumnList columns = columns_at(view, lhs);
            const WeightedRows rows = weigh(view.rows, columns);
            left = ViolationCounter(query.workspace, rows)
                       .count_left(*rows.rows->partition(query.workspace, columns), columns);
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
    const View view = load_view_for_tracing(query.tree, query.loader);
    Ranking ranking;
    ranking.has_fewer_than_two_rows = view.rows->row_count() < 2;
    query.progress.step = query.plan.root;
    if (const std::uint64_t max_deleted = rows_within(max_error, view.rows->row_count())) {
        find_approximate(query, view, max_deleted, ranking);
    } else {
        find_exact(query, view, ranking);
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
