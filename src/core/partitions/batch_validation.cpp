// Batch validation decides many candidate dependencies in one pass over packed rows, on all
// threads.
//
// First, the left sides are put in a prefix tree, most selective lane first. Then each cluster of a
// first lane goes down the tree, and is split by one more lane at each level, so the rows of a
// cluster always agree on the left side of its node. A cluster that varies on a right side of its
// node refutes that dependency. A cluster is dropped once it agrees on every right side that is
// still open below. A small cluster is not split further: all its pairs of rows are compared, and
// each new difference set is applied to the whole tree. Last, the threads' results are united.
//
// A dependency that is left unrefuted holds on all rows. At worst each node costs one pass over the
// rows, but left sides share the work on their common prefix, and most clusters are dropped early.
#include "core/partitions/batch_validation.h"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <optional>
#include <utility>

#include "core/partitions/refiner.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

// Up to about this many rows, comparing all pairs of a cluster is cheaper than splitting it.
constexpr std::size_t kPairedRows = 6;
constexpr std::size_t kPairedRowsPerChild = 4;
// Up to this size, all pairs of a cluster that refutes a candidate are reported.
constexpr std::size_t kReportedRows = 48;
// A candidate reports at most this many differences. One that is far from holding would otherwise
// report every difference in the table.
constexpr std::uint32_t kReportedPerCandidate = 128;
constexpr std::size_t kRowsPerTask = 8192;
constexpr int kSeenBits = 17;
constexpr std::uint32_t kNoCandidate = UINT32_MAX;

// A Node of the prefix tree is a left side, or a prefix of several. Its children are adjacent, by
// ascending lane.
struct Node {
    Lanes children = 0;
    // `own` has the undecided right sides of this left side, and `open` adds those of all
    // descendants.
    Lanes own = 0;
    Lanes open = 0;
    std::uint32_t first_child = 0;
    std::uint32_t candidate = kNoCandidate;
    std::uint32_t refutations = 0;
};

using Tree = Vec<Node>;

class TreeBuilder {
  public:
    explicit TreeBuilder(const Vec<BatchCandidate>& candidates)
        : candidates_(candidates), tree_(1) {
        auto order = filled<Vec<std::uint32_t>>(candidates.size());
        std::iota(order.begin(), order.end(), 0);
        build(0, 0, order);
    }

    Tree take() && { return std::move(tree_); }

  private:
    void build(std::uint32_t index, Lanes prefix, std::span<std::uint32_t> below) {
        const auto next_lane = [&](std::uint32_t candidate) {
            throttle_.advance();
            return Lane(std::countr_zero(candidates_[candidate].lhs & ~prefix));
        };
        std::ranges::sort(below, {}, next_lane);
        Node node;
        for (const std::uint32_t candidate : below) {
            node.open |= candidates_[candidate].rhs;
            if (candidates_[candidate].lhs == prefix) {
                assert(node.candidate == kNoCandidate);
                node.own = candidates_[candidate].rhs;
                node.candidate = candidate;
            } else {
                node.children |= lane_bit(next_lane(candidate));
            }
        }
        node.first_child = std::uint32_t(tree_.size());
        tree_[index] = node;
        extend(tree_, std::popcount(node.children));
        for_each_lane(node.children, [&](Lane lane) {
            const std::size_t count =
                std::ranges::upper_bound(below, lane, {}, next_lane) - below.begin();
            build(node.first_child++, prefix | lane_bit(lane), below.first(count));
            below = below.subspan(count);
        });
    }

    const Vec<BatchCandidate>& candidates_;
    Tree tree_;
    InterruptThrottle throttle_;
};

// Does one thread's share of the pass. It closes right sides in its own copy of the tree, so needs
// no lock.
class TreeValidator {
  public:
    TreeValidator(const PackedRows& rows, const Tree& tree, std::size_t candidates,
                  BatchOutput wanted)
        : rows_(rows),
          tree_(tree),
          wanted_(wanted),
          outcomes_(filled<Vec<BatchCandidate>>(candidates)),
          seen_(filled<Vec<Difference>>(
              std::min(std::size_t{1} << kSeenBits, std::bit_ceil(rows.row_count())))),
          shift_(std::countl_zero(seen_.size()) + 1) {}

    void validate_clusters(std::uint32_t index, const Partition& partition, ClusterRange clusters) {
        constexpr std::size_t kLookAhead = 32;
        const std::size_t last = partition.size();
        std::size_t fetched = partition.start_of(clusters.begin);
        for (std::size_t at = clusters.begin; at < clusters.end && tree_[index].open != 0; ++at) {
            const std::size_t until =
                std::min({last, partition.ends[at] + kLookAhead, fetched + 256});
            for (; fetched < until; ++fetched) {
                __builtin_prefetch(rows_.cells(partition.rows[fetched]));
            }
            fetched = std::max<std::size_t>(fetched, partition.ends[at]);
            visit(index, partition.cluster(at), 0);
        }
    }

    // Validates the candidate with the empty left side, whose right sides must be constant.
    void test_constants() {
        for (Row row = 1; row < rows_.row_count() && tree_[0].own != 0; ++row) {
            throttle_.advance();
            if (const Lanes failing = rows_.differing(row - 1, row) & tree_[0].own) {
                compare(row - 1, row, rows_.distinct_nulls(row));
                abandon(tree_[0], failing);
            }
        }
    }

    const Vec<BatchCandidate>& outcomes() const { return outcomes_; }
    const Vec<Refutation>& refutations() const { return refutations_; }

  private:
    using Cluster = std::span<const Row>;

    struct Level {
        Rows rows;
        Rows ends;
    };

    // Validates the node's subtree on a cluster, whose rows agree on the node's left side.
    void visit(std::uint32_t index, Cluster cluster, std::size_t depth) {
        Node& node = tree_[index];
        if (cluster.size() == 2) {
            return compare_all(cluster, node.open);
        }
        Lanes varying = 0;
        std::size_t compared = 1;
        for (; compared < cluster.size() && (node.open & ~varying) != 0; ++compared) {
            varying |= rows_.differing(cluster[0], cluster[compared]);
        }
        throttle_.advance(compared);
        if ((varying & node.open) == 0) {
            return;
        }
        const Lanes failing = varying & node.own;
        const std::size_t paired = kPairedRows + kPairedRowsPerChild * std::popcount(node.children);
        const bool reports = failing != 0 && wanted_ == BatchOutput::kRefutations;
        if (cluster.size() <= std::max(paired, reports ? kReportedRows : 0)) {
            return compare_all(cluster, node.open);
        }
        if (failing != 0) {
            compare_neighbours(cluster, failing);
            abandon(node, failing);
        }
        std::uint32_t child = node.first_child;
        Lanes open = node.own;
        for_each_lane(node.children, [&](Lane lane) {
            if ((tree_[child].open & varying) != 0) {
                split(child, lane, cluster, depth);
            }
            open |= tree_[child++].open;
        });
        node.open = open;
    }

    void split(std::uint32_t child, Lane lane, Cluster cluster, std::size_t depth) {
        Level& level = levels_[depth];
        if (level.rows.size() < cluster.size()) {
            level.rows = unfilled<Row>(cluster.size());
            level.ends = unfilled<Row>(cluster.size() + 1);
        }
        const CodedColumn& column = rows_.column(lane);
        if (counts_.size() < column.code_limit) {
            extend(counts_, column.code_limit - counts_.size());
        }
        const std::size_t count =
            rows_.is_wide(lane)
                ? group(cluster, level,
                        [codes = column.codes.reader()](Row row) { return codes[row]; })
                : group(cluster, level,
                        [&, lane](Row row) -> Code { return rows_.cells(row)[lane]; });
        for (std::size_t at = 0, begin = 0; at < count && tree_[child].open != 0; ++at) {
            visit(child, Cluster(level.rows.data() + begin, level.ends[at] - begin), depth + 1);
            begin = level.ends[at];
        }
    }

    // Counting-sorts the rows whose code repeats into `level`, and returns the number of clusters.
    template <typename CodeAt>
    std::size_t group(Cluster cluster, Level& level, CodeAt code_at) {
        constexpr Row kPlaced = Row{1} << 31U;
        Row* counts = counts_.data();
        Row* ends = level.ends.data();
        Row* rows = level.rows.data();
        if (repeated_.size() <= cluster.size()) {
            repeated_ = unfilled<Code>(cluster.size() + 1);
        }
        Code* repeated = repeated_.data();
        std::size_t found = 0;
        throttle_.for_each(cluster.size(), [&](std::size_t at) {
            const Code code = code_at(cluster[at]);
            repeated[found] = code;
            found += ++counts[code] == 2 ? 1 : 0;
        });
        std::size_t groups = 0;
        Row total = 0;
        throttle_.for_each(found, [&](std::size_t at) {
            if (repeated[at] == kNullCode && rows_.nulls() == NullRule::kDistinct) {
                return;
            }
            const Row size = std::exchange(counts[repeated[at]], kPlaced | total);
            ends[groups++] = total += size;
        });
        // A row with a unique code goes to a spare place at the end, so that the loop does not
        // branch.
        const Row spare = Row(cluster.size() - 1);
        throttle_.for_each(cluster.size(), [&](std::size_t at) {
            Row& count = counts[code_at(cluster[at])];
            const Row is_placed = -(count >> 31U);
            rows[((count ^ kPlaced) & is_placed) | (spare & ~is_placed)] = cluster[at];
            count = (count + 1) & is_placed;
        });
        throttle_.for_each(found, [&](std::size_t at) { counts[repeated[at]] = 0; });
        return groups;
    }

    void compare_all(Cluster cluster, Lanes open) {
        throttle_.advance(cluster.size() * cluster.size());
        for (std::size_t second = 1; second < cluster.size(); ++second) {
            const Lanes nulls = rows_.distinct_nulls(cluster[second]);
            for (std::size_t first = 0; first < second; ++first) {
                compare(cluster[first], cluster[second], nulls, open);
            }
        }
    }

    // Compares adjacent rows until every right side in `failing` has a counterexample. The first
    // few pairs are compared in any case, because their differences help the search.
    void compare_neighbours(Cluster cluster, Lanes failing) {
        for (std::size_t at = 1; at < cluster.size() && (failing != 0 || at < kReportedRows);
             ++at) {
            throttle_.advance();
            const Lanes differing = rows_.differing(cluster[at - 1], cluster[at]);
            if ((differing & failing) != 0 || at < kReportedRows) {
                compare(cluster[at - 1], cluster[at], rows_.distinct_nulls(cluster[at]));
                failing &= ~differing;
            }
        }
    }

    [[gnu::always_inline]] void compare(Row first, Row second, Lanes nulls,
                                        Lanes open = ~Lanes{0}) {
        constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
        const Lanes differing = rows_.differing(first, second);
        const Difference difference{differing, differing | nulls};
        Difference& seen = seen_[(differing + std::rotl(nulls, 32)) * kGoldenRatio >> shift_];
        if (seen != difference && (differing & open) != 0) {
            apply_difference(seen = difference);
        }
    }

    [[gnu::noinline]] void apply_difference(Difference difference) {
        if (const Lanes rhs = refute(tree_[0], difference);
            rhs != 0 && wanted_ == BatchOutput::kRefutations) {
            extend(refutations_, 1, {difference.separating, rhs});
        }
    }

    // Applies a difference whose rows agree on the node's left side. Returns the right sides that
    // it refutes in the node's subtree.
    Lanes refute(Node& node, const Difference& difference) {
        throttle_.advance(8);
        Lanes failing = node.own & difference.differing;
        if (failing != 0) {
            outcomes_[node.candidate].refuted |= failing;
            if (wanted_ == BatchOutput::kVerdicts || ++node.refutations > kReportedPerCandidate) {
                abandon(node, failing);
            }
        }
        for_each_lane(node.children & ~difference.separating, [&](Lane lane) {
            Node& child =
                tree_[node.first_child + std::popcount(node.children & (lane_bit(lane) - 1))];
            if ((child.open & difference.differing) != 0) {
                failing |= refute(child, difference);
            }
        });
        if (failing != 0) {
            node.open = node.own;
            for (const Node& child :
                 std::span(tree_).subspan(node.first_child, std::popcount(node.children))) {
                node.open |= child.open;
            }
        }
        return failing;
    }

    void abandon(Node& node, Lanes failing) {
        outcomes_[node.candidate].abandoned |= failing;
        node.own &= ~failing;
    }

    const PackedRows& rows_;
    Tree tree_;
    BatchOutput wanted_;
    Vec<BatchCandidate> outcomes_;
    Vec<Refutation> refutations_;
    // This hash table remembers differences that were applied to the tree. A collision only repeats
    // that work.
    Vec<Difference> seen_;
    int shift_;
    std::array<Level, kMaxLanes> levels_;
    Rows counts_;  // The count of each code is zero between two splits.
    Vec<Code> repeated_;
    InterruptThrottle throttle_;
};

struct Task {
    std::uint32_t node;
    Lane lane;
    ClusterRange clusters;
};

Vec<Task> tasks_of(const PackedRows& rows, const Node& root) {
    Vec<Task> tasks;
    std::uint32_t child = root.first_child;
    for_each_lane(root.children, [&](Lane lane) {
        const Partition& partition = rows.partition(lane);
        for (std::size_t next = 0; next < partition.ends.size(); next = tasks.back().clusters.end) {
            tasks.push_back(
                {child, lane,
                 leading_clusters(partition, {next, partition.ends.size()}, kRowsPerTask)});
        }
        ++child;
    });
    return tasks;
}

}  // namespace

Vec<Refutation> validate_batch(const PackedRows& rows, Vec<BatchCandidate>& candidates,
                               BatchOutput wanted, std::uint64_t& tested) {
    const Tree tree = TreeBuilder(candidates).take();
    const Vec<Task> tasks = tasks_of(rows, tree[0]);
    std::vector<std::unique_ptr<TreeValidator>> validators(max_threads());
    const auto validator_of = [&](std::size_t thread) -> TreeValidator& {
        if (validators[thread] == nullptr) {
            validators[thread] =
                std::make_unique<TreeValidator>(rows, tree, candidates.size(), wanted);
        }
        return *validators[thread];
    };
    validator_of(0).test_constants();
    const std::uint64_t before = tested;
    run_tasks(tasks.size(), [&](std::size_t index, std::size_t thread) {
        const Task& task = tasks[index];
        validator_of(thread).validate_clusters(task.node, rows.partition(task.lane), task.clusters);
        if (thread == 0) {
            tested = before + candidates.size() * index / tasks.size();
        }
    });
    tested = before + candidates.size();

    std::erase(validators, nullptr);
    Vec<Refutation> refutations;
    for (const auto& validator : validators) {
        for_each_index(candidates.size(), [&](std::size_t index) {
            candidates[index].refuted |= validator->outcomes()[index].refuted;
            candidates[index].abandoned |= validator->outcomes()[index].abandoned;
        });
        make_room(refutations, validator->refutations().size());
        std::ranges::copy(validator->refutations(), std::back_inserter(refutations));
    }
    return refutations;
}

std::uint32_t BatchCandidateList::add(Lanes lhs, Lanes rhs) {
    const auto [entry, is_new] = index_of_.try_emplace(lhs, std::uint32_t(candidates_.size()));
    if (is_new) {
        extend(candidates_, 1, {.lhs = lhs});
    }
    candidates_[entry->second].rhs |= rhs;
    return entry->second;
}

}  // namespace infine
