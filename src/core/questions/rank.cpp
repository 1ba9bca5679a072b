#include "core/questions/rank.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/loading/view.h"
#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"
#include "core/search/approximate_miner.h"

namespace infine {
namespace {

double share(std::uint64_t part, std::uint64_t total) {
    return total == 0 ? 0 : double(part) / double(total);
}

// The most rows whose share, as the result shows it, is within the error.
std::uint64_t rows_within(double max_error, std::uint64_t total) {
    auto rows = std::min(total, static_cast<std::uint64_t>(max_error * double(total)) + 1);
    while (rows > 0 && share(rows, total) > max_error) {
        --rows;
    }
    return rows;
}

template <typename Less>
void sort_ratings(Vec<Rating>& ratings, Less less) {
    Pacer pacer;
    std::ranges::sort(ratings, [&](const Rating& a, const Rating& b) {
        pacer.advance();
        return less(a, b);
    });
}

// Rates dependencies, sharing the work between those that have the same left side.
class Rater {
  public:
    // With `weighed`, which has all columns, the dependencies may be approximate.
    Rater(Workspace& workspace, const View& view, const WeightedRows* weighed)
        : workspace_(workspace), view_(view), weighed_(weighed) {
        if (weighed != nullptr) {
            counter_.emplace(workspace, *weighed);
        }
    }

    void rate(Positions lhs, Position rhs, Rating& rating) {
        if (partition_ == nullptr || !std::ranges::equal(lhs, lhs_)) {
            count_left(lhs);
        }
        const std::uint64_t total = view_.rows->row_count();
        rating.support = share(left_.repeated_rows, total);
        rating.lhs_values = left_.values;
        double strength = 1;
        if (counter_) {
            const RightSideCounts right = counter_->count_right(*partition_, view_.columns[rhs]);
            rating.error = share(right.violations.rows_to_delete, total);
            strength = rating.error == 0 ? 1 : mu_plus(*counter_, right, rhs);
        }
        rating.score = lhs.empty() ? 0 : rating.support * strength / double(lhs.size());
    }

  private:
    void count_left(Positions lhs) {
        lhs_.assign(lhs.begin(), lhs.end());
        ColumnList columns;
        for (const Position position : lhs) {
            add_once(columns, view_.columns[position]);
        }
        const WeightedRows own = weighed_ == nullptr ? weigh(view_.rows, columns) : WeightedRows();
        const WeightedRows& rows = weighed_ == nullptr ? own : *weighed_;
        partition_ = rows.rows->partition(workspace_, columns);
        left_ = ViolationCounter(workspace_, rows).count_left(*partition_, columns);
    }

    // How much better lhs predicts rhs than a random left side with as many values would.
    double mu_plus(ViolationCounter& counter, const RightSideCounts& right, Position rhs) {
        const auto total = double(weighed_->total);
        const auto [known, is_new] = blind_misses_.try_emplace(rhs);
        if (is_new) {
            const auto whole = weighed_->rows->partition(workspace_, {});
            known->second = total - counter.count_right(*whole, view_.columns[rhs]).predicted_rows;
        }
        const double by_chance = known->second * (total - double(left_.values)) / (total - 1);
        return by_chance > 0 ? std::max(0.0, 1 - (total - right.predicted_rows) / by_chance) : 0;
    }

    Workspace& workspace_;
    const View& view_;
    const WeightedRows* weighed_;
    std::optional<ViolationCounter> counter_;
    std::vector<Position> lhs_;
    std::shared_ptr<const Partition> partition_;
    LeftSideCounts left_;
    // For each right side, the rows that a guess without any left side would get wrong.
    std::map<Position, double> blind_misses_;
};

Vec<Rating> rate_all(Workspace& workspace, const View& view, const WeightedRows* weighed,
                     const DependencyList& found) {
    auto ratings = filled<Vec<Rating>>(found.size());
    for_each_index(ratings.size(), [&](std::size_t at) { ratings[at].index = std::uint32_t(at); });
    sort_ratings(ratings, [&](const Rating& a, const Rating& b) {
        return std::ranges::lexicographical_compare(found.lhs(a.index), found.lhs(b.index));
    });
    Rater rater(workspace, view, weighed);
    Pacer pacer;
    for (Rating& rating : ratings) {
        pacer.advance(1024);
        rater.rate(found.lhs(rating.index), found.rhs(rating.index), rating);
    }
    sort_ratings(ratings, [](const Rating& a, const Rating& b) {
        return std::tie(b.score, a.lhs_values, a.index) < std::tie(a.score, b.lhs_values, b.index);
    });
    return ratings;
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
    const auto collect = [&](Positions lhs, Position rhs) {
        query.collect(ranking.dependencies, lhs, rhs);
    };
    const std::size_t max_lhs = query.options.max_lhs;
    std::optional<WeightedRows> weighed;
    if (const std::uint64_t max_deleted = rows_within(max_error, view.rows->row_count())) {
        weighed = weigh(view.rows, view.columns);
        mine_approximately(query.workspace, *weighed, view.columns, max_lhs, max_deleted, collect);
    } else {
        mine_dependencies(query.workspace, *view.rows, view.columns, max_lhs, collect);
    }
    ranking.dependencies.sort();
    ranking.ratings =
        rate_all(query.workspace, view, weighed ? &*weighed : nullptr, ranking.dependencies);
    trace_exact(query, ranking);
    return ranking;
}

}  // namespace infine
