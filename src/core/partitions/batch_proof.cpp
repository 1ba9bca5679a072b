#include "core/partitions/batch_proof.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "core/partitions/refiner.h"
#include "core/runtime/threads.h"

namespace infine {
namespace {

// Comparing all pairs of a cluster costs as much as splitting it, at about this size.
constexpr std::size_t kPairedRows = 6;
constexpr std::size_t kPairedRowsPerChild = 4;
// Up to this size, all pairs of a cluster that refutes a claim are reported.
constexpr std::size_t kReportedRows = 48;
// A claim that is far from true would otherwise draw in every difference of the table.
constexpr std::uint32_t kReportedPerClaim = 128;
constexpr std::size_t kRowsPerWalk = 8192;
constexpr int kSeenBits = 17;
constexpr std::uint32_t kNoClaim = UINT32_MAX;

// One left side, or the start of several. Its children follow each other, by ascending lane.
struct Node {
    Lanes children = 0;
    // The right sides that are open on this left side, and those here or below.
    Lanes own = 0;
    Lanes open = 0;
    std::uint32_t first_child = 0;
    std::uint32_t claim = kNoClaim;
    std::uint32_t refutations = 0;
};

using Tree = Vec<Node>;

class TreeBuilder {
  public:
    explicit TreeBuilder(const Vec<Claim>& claims) : claims_(claims), tree_(1) {
        auto order = filled<Vec<std::uint32_t>>(claims.size());
        std::iota(order.begin(), order.end(), 0);
        build(0, 0, order);
    }

    Tree take() && { return std::move(tree_); }

  private:
    void build(std::uint32_t index, Lanes prefix, std::span<std::uint32_t> below) {
        const auto next_lane = [&](std::uint32_t claim) {
            throttle_.advance();
            return Lane(std::countr_zero(claims_[claim].lhs & ~prefix));
        };
        std::ranges::sort(below, {}, next_lane);
        Node node;
        for (const std::uint32_t claim : below) {
            node.open |= claims_[claim].rhs;
            if (claims_[claim].lhs == prefix) {
                node.own = claims_[claim].rhs;
                node.claim = claim;
            } else {
                node.children |= only(next_lane(claim));
            }
        }
        node.first_child = std::uint32_t(tree_.size());
        tree_[index] = node;
        extend(tree_, std::popcount(node.children));
        for_each_lane(node.children, [&](Lane lane) {
            const std::size_t count =
                std::ranges::upper_bound(below, lane, {}, next_lane) - below.begin();
            build(node.first_child++, prefix | only(lane), below.first(count));
            below = below.subspan(count);
        });
    }

    const Vec<Claim>& claims_;
    Tree tree_;
    InterruptThrottle throttle_;
};

// One thread's part of the pass. It closes right sides in its own copy of the tree.
class Walker {
  public:
    Walker(const PackedRows& rows, const Tree& tree, std::size_t claims, Wanted wanted)
        : rows_(rows),
          tree_(tree),
          wanted_(wanted),
          outcomes_(filled<Vec<Claim>>(claims)),
          seen_(filled<Vec<Difference>>(
              std::min(std::size_t{1} << kSeenBits, std::bit_ceil(rows.row_count())))),
          shift_(std::countl_zero(seen_.size()) + 1) {}

    void walk(std::uint32_t index, const Partition& partition, ClusterRange clusters) {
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

    // The empty left side.
    void test_constants() {
        for (Row row = 1; row < rows_.row_count() && tree_[0].own != 0; ++row) {
            throttle_.advance();
            if (const Lanes failing = rows_.differing(row - 1, row) & tree_[0].own) {
                compare(row - 1, row, rows_.lone_nulls(row));
                abandon(tree_[0], failing);
            }
        }
    }

    const Vec<Claim>& outcomes() const { return outcomes_; }
    const Vec<Refutation>& refutations() const { return refutations_; }

  private:
    using Cluster = std::span<const Row>;

    struct Level {
        Rows rows;
        Rows ends;
    };

    // The rows agree on the node's left side.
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
        const bool reports = failing != 0 && wanted_ == Wanted::kRefutations;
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

    // Sorts the rows whose code repeats into the level, and returns the number of their groups.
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
        // A lone row goes to a spare place at the end, so that the loop does not branch.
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
            const Lanes nulls = rows_.lone_nulls(cluster[second]);
            for (std::size_t first = 0; first < second; ++first) {
                compare(cluster[first], cluster[second], nulls, open);
            }
        }
    }

    // They show that these right sides fail, and a few more are of use to the search.
    void compare_neighbours(Cluster cluster, Lanes failing) {
        for (std::size_t at = 1; at < cluster.size() && (failing != 0 || at < kReportedRows);
             ++at) {
            throttle_.advance();
            const Lanes differing = rows_.differing(cluster[at - 1], cluster[at]);
            if ((differing & failing) != 0 || at < kReportedRows) {
                compare(cluster[at - 1], cluster[at], rows_.lone_nulls(cluster[at]));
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
            learn(seen = difference);
        }
    }

    [[gnu::noinline]] void learn(Difference difference) {
        if (const Lanes rhs = refute(tree_[0], difference);
            rhs != 0 && wanted_ == Wanted::kRefutations) {
            extend(refutations_, 1, {difference.separating, rhs});
        }
    }

    // The rows agree on the node's left side. Returns the right sides that fail there or below.
    Lanes refute(Node& node, const Difference& difference) {
        throttle_.advance(8);
        Lanes failing = node.own & difference.differing;
        if (failing != 0) {
            outcomes_[node.claim].refuted |= failing;
            if (wanted_ == Wanted::kVerdicts || ++node.refutations > kReportedPerClaim) {
                abandon(node, failing);
            }
        }
        for_each_lane(node.children & ~difference.separating, [&](Lane lane) {
            Node& child = tree_[node.first_child + std::popcount(node.children & (only(lane) - 1))];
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
        outcomes_[node.claim].abandoned |= failing;
        node.own &= ~failing;
    }

    const PackedRows& rows_;
    Tree tree_;
    Wanted wanted_;
    Vec<Claim> outcomes_;
    Vec<Refutation> refutations_;
    // Differences that the tree has been held against. A collision only repeats that work.
    Vec<Difference> seen_;
    int shift_;
    std::array<Level, kMaxLanes> levels_;
    Rows counts_;  // By code. All zero between two splits.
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
                 clusters_with_rows(partition, {next, partition.ends.size()}, kRowsPerWalk)});
        }
        ++child;
    });
    return tasks;
}

}  // namespace

Vec<Refutation> prove_batch(const PackedRows& rows, Vec<Claim>& claims, Wanted wanted,
                            std::uint64_t& tested) {
    const Tree tree = TreeBuilder(claims).take();
    const Vec<Task> tasks = tasks_of(rows, tree[0]);
    std::vector<std::unique_ptr<Walker>> walkers(max_threads());
    const auto walker_of = [&](std::size_t thread) -> Walker& {
        if (walkers[thread] == nullptr) {
            walkers[thread] = std::make_unique<Walker>(rows, tree, claims.size(), wanted);
        }
        return *walkers[thread];
    };
    walker_of(0).test_constants();
    const std::uint64_t before = tested;
    run_tasks(tasks.size(), [&](std::size_t index, std::size_t thread) {
        const Task& task = tasks[index];
        walker_of(thread).walk(task.node, rows.partition(task.lane), task.clusters);
        if (thread == 0) {
            tested = before + claims.size() * index / tasks.size();
        }
    });
    tested = before + claims.size();

    std::erase(walkers, nullptr);
    Vec<Refutation> refutations;
    for (const auto& walker : walkers) {
        for_each_index(claims.size(), [&](std::size_t index) {
            claims[index].refuted |= walker->outcomes()[index].refuted;
            claims[index].abandoned |= walker->outcomes()[index].abandoned;
        });
        make_room(refutations, walker->refutations().size());
        std::ranges::copy(walker->refutations(), std::back_inserter(refutations));
    }
    return refutations;
}

std::uint32_t ClaimList::add(Lanes lhs, Lanes rhs) {
    const auto [entry, is_new] = index_of_.try_emplace(lhs, std::uint32_t(claims_.size()));
    if (is_new) {
        extend(claims_, 1, {.lhs = lhs});
    }
    claims_[entry->second].rhs |= rhs;
    return entry->second;
}

}  // namespace infine
