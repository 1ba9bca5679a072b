// Algorithm 5 of the paper, mineFDs, validates a dependency that algorithms 3 and 4 left open. On a
// RowJoin it gathers the dependency's columns through the row numbers, and refines partitions.
//
// A FactorisedJoin is validated without expansion. Write the dependency as A, A' -> b, where A' and
// b are on the "far" input and A is on the "near" input. A group is the set of rows with one join
// key.
//
// Phase 1 applies the paper's Theorem 4. One near row joins all far rows of its group, so far rows
// that share a group and a cluster of A' must agree on b. If they do, one representative stands for
// them all. Only clusters of A' in which b varies keep their representatives.
//
// Phase 2 visits each cluster of A that spans several groups. The representatives of these groups
// then agree on A, so two of them in the same cluster of A' must agree on b.
//
// Phase 1 is linear in the far input. Phase 2 costs one step for each pair of a cluster of A and a
// representative in one of its groups, which is at most the size of the join.
#include "core/relations/join.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace infine {
namespace {

constexpr Row kNoRow = UINT32_MAX;

class FactorisedTest {
  public:
    FactorisedTest(Workspace& workspace, const FactorisedJoin& join, Columns lhs, Side far,
                   const CodedColumn& rhs)
        : workspace_(workspace),
          join_(join),
          far_(far),
          near_(other(far_)),
          lhs_(join.shape().split(lhs, far_)),
          rhs_(rhs) {}

    Counterexamples run() {
        const Rows partners = find_partners();
        collect_representatives(partners);
        if (found_.empty() && !representatives_.empty()) {
            join_groups();
        }
        return found_;
    }

  private:
    // A far row that stands for all rows of its group in one cluster of A'.
    struct Representative {
        Row row;
        Row cluster;
    };

    // The first joined row that the current cluster of A has in one cluster of A'.
    struct FirstMatch {
        Row near_cluster = kNoRow;
        Row near_row = 0;
        Row far_row = 0;
    };

    const RowRelation& rows_of(Side side) const { return *join_.grouping().inputs[side]; }
    Group group_of(Side side, Row row) const { return join_.grouping().group_of[side][row]; }
    RowRef joined(Row far_row, Row near_row) const {
        return FactorisedJoin::row_of(far_, far_row, near_row);
    }

    // Picks for each group a near row that agrees with itself on A, which a distinct NULL prevents.
    Rows find_partners() {
        std::vector<const CodedColumn*> nullable;
        for (const ColumnId id : lhs_[near_]) {
            if (join_.context().nulls == NullRule::kDistinct &&
                rows_of(near_).column(workspace_, id)->has_nulls) {
                nullable.push_back(rows_of(near_).column(workspace_, id).get());
            }
        }
        const Rows& members = join_.members(near_);
        Rows partners = filled<Rows>(members.size(), kNoRow);
        if (nullable.empty()) {
            for_each_index(members.size(), [&](std::size_t at) { partners[at] = members[at]; });
            return partners;
        }
        for (Row row = 0; row < rows_of(near_).row_count(); ++row) {
            throttle_.advance(nullable.size());
            if (std::ranges::none_of(nullable, [&](const CodedColumn* column) {
                    return column->codes[row] == kNullCode;
                })) {
                partners[group_of(near_, row)] = row;
            }
        }
        return partners;
    }

    // Runs phase 1, which leaves the representatives in the order of their clusters.
    void collect_representatives(const Rows& partners) {
        const auto partition = rows_of(far_).partition(workspace_, lhs_[far_]);
        Vec<Representative> latest = filled<Vec<Representative>>(partners.size(), {0, kNoRow});
        for (Row cluster = 0; cluster < partition->ends.size() && found_.empty(); ++cluster) {
            const std::span<const Row> rows = partition->cluster(cluster);
            const std::size_t first_representative = representatives_.size();
            bool varies = false;
            for (const Row row : rows) {
                throttle_.advance();
                const Group group = group_of(far_, row);
                if (partners[group] == kNoRow) {
                    continue;
                }
                varies |= rhs_.codes[row] != rhs_.codes[rows[0]];
                if (latest[group].cluster != cluster) {
                    latest[group] = {row, cluster};
                    make_room(representatives_, 1);
                    representatives_.push_back(latest[group]);
                } else if (rhs_.codes[latest[group].row] != rhs_.codes[row]) {
                    found_.add(joined(latest[group].row, partners[group]),
                               joined(row, partners[group]));
                    return;
                }
            }
            if (!varies) {
                representatives_.resize(first_representative);
            }
        }
    }

    // Runs phase 2.
    void join_groups() {
        assert(!representatives_.empty() && found_.empty());
        const std::size_t group_count = join_.grouping().group_count;
        Vec<Group> groups = filled<Vec<Group>>(representatives_.size());
        for_each_index(groups.size(), [&](std::size_t at) {
            groups[at] = group_of(far_, representatives_[at].row);
        });
        const Buckets representatives_of(groups, group_count);

        const auto partition = rows_of(near_).partition(workspace_, lhs_[near_]);
        Rows visited_by = filled<Rows>(group_count, kNoRow);
        Vec<FirstMatch> first_matches =
            filled<Vec<FirstMatch>>(representatives_.back().cluster + 1);
        std::uint64_t size = 0;
        for (Row cluster = 0; cluster < partition->ends.size() && found_.empty(); ++cluster) {
            const std::span<const Row> rows = partition->cluster(cluster);
            if (is_one_group(rows)) {
                continue;
            }
            for (std::size_t at = 0; at < rows.size() && found_.empty(); ++at) {
                throttle_.advance();
                const Group group = group_of(near_, rows[at]);
                if (std::exchange(visited_by[group], cluster) != cluster) {
                    compare_representatives(cluster, rows[at], representatives_of[group],
                                            first_matches);
                    size += representatives_of[group].size();
                }
            }
        }
        std::uint64_t& largest = workspace_.stats(join_.step()).largest_partial_join;
        largest = std::max(largest, size);
    }

    bool is_one_group(std::span<const Row> near_rows) {
        return std::ranges::all_of(near_rows, [&](Row row) {
            throttle_.advance();
            return group_of(near_, row) == group_of(near_, near_rows[0]);
        });
    }

    void compare_representatives(Row near_cluster, Row near_row,
                                 std::span<const Row> representatives,
                                 Vec<FirstMatch>& first_matches) {
        for (const Row index : representatives) {
            throttle_.advance();
            const Representative& representative = representatives_[index];
            FirstMatch& seen = first_matches[representative.cluster];
            if (seen.near_cluster != near_cluster) {
                seen = {near_cluster, near_row, representative.row};
            } else if (rhs_.codes[seen.far_row] != rhs_.codes[representative.row]) {
                found_.add(joined(seen.far_row, seen.near_row),
                           joined(representative.row, near_row));
                return;
            }
        }
    }

    Workspace& workspace_;
    const FactorisedJoin& join_;
    Side far_;
    Side near_;
    std::array<ColumnList, 2> lhs_;
    const CodedColumn& rhs_;
    Vec<Representative> representatives_;
    Counterexamples found_;
    InterruptThrottle throttle_;
};

}  // namespace

Counterexamples mine_fds(Workspace& workspace, const RowJoin& join, Columns lhs, ColumnId rhs) {
    const ScopedTimer timer(workspace.stats(join.step()), Phase::kMine);
    std::uint64_t& largest = workspace.stats(join.step()).largest_partial_join;
    largest = std::max(largest, join.row_count());
    return join.validate(workspace, lhs, rhs);
}

Counterexamples mine_fds(Workspace& workspace, const FactorisedJoin& join, Columns lhs,
                         ColumnId rhs) {
    const ScopedTimer timer(workspace.stats(join.step()), Phase::kMine);
    ++workspace.stats(join.step()).validations;
    const Side far = join.shape().side_of(rhs);
    return FactorisedTest(workspace, join, lhs, far,
                          *join.survivors(workspace, far).column(workspace, rhs))
        .run();
}

// The columns are a key exactly if they determine the row number of each input.
Counterexamples mine_repeats(Workspace& workspace, const FactorisedJoin& join, Columns columns) {
    ++workspace.stats(join.step()).validations;
    const Counterexamples found =
        FactorisedTest(workspace, join, columns, 0,
                       *join.survivors(workspace, 0).row_numbers(workspace))
            .run();
    return found.empty() ? FactorisedTest(workspace, join, columns, 1,
                                          *join.survivors(workspace, 1).row_numbers(workspace))
                               .run()
                         : found;
}

}  // namespace infine
