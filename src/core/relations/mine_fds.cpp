#include "core/relations/mine_fds.h"

#include <algorithm>
#include <utility>

namespace infine {
namespace {

constexpr Row kNoRow = UINT32_MAX;

// The test of A, A' -> b on a factorised join, where A is on the near side, and A' and b on the far
// one.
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
        collect_suspects(partners);
        if (found_.empty() && !suspects_.empty()) {
            join_groups();
        }
        return found_;
    }

  private:
    // A far row that stands for its group, in a cluster of A' on which b varies.
    struct Suspect {
        Row row;
        Row cluster;
    };

    struct Sighting {
        Row near_cluster = kNoRow;
        Row near_row = 0;
        Row far_row = 0;
    };

    const RowRelation& rows_of(Side side) const { return *join_.grouping().inputs[side]; }
    Group group_of(Side side, Row row) const { return join_.grouping().group_of[side][row]; }
    RowRef joined(Row far_row, Row near_row) const {
        return FactorisedJoin::row_of(far_, far_row, near_row);
    }

    // For each group, a near row that agrees with itself on A. Only a distinct NULL does not.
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

    // Theorem 4: the join key and A' must determine b on the far side alone, since one near row
    // meets all of a group. Where they do, one row can stand for a group in each cluster.
    void collect_suspects(const Rows& partners) {
        const auto partition = rows_of(far_).partition(workspace_, lhs_[far_]);
        Vec<Suspect> latest = filled<Vec<Suspect>>(partners.size(), {0, kNoRow});
        for (Row cluster = 0; cluster < partition->ends.size() && found_.empty(); ++cluster) {
            const std::span<const Row> rows = partition->cluster(cluster);
            const std::size_t first_suspect = suspects_.size();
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
                    make_room(suspects_, 1);
                    suspects_.push_back(latest[group]);
                } else if (rhs_.codes[latest[group].row] != rhs_.codes[row]) {
                    found_.add(joined(latest[group].row, partners[group]),
                               joined(row, partners[group]));
                    return;
                }
            }
            if (!varies) {
                suspects_.resize(first_suspect);
            }
        }
    }

    // Each cluster of A brings some groups together. No two may differ on b in a cluster of A'.
    void join_groups() {
        const std::size_t group_count = join_.grouping().group_count;
        Vec<Group> groups = filled<Vec<Group>>(suspects_.size());
        for_each_index(groups.size(),
                       [&](std::size_t at) { groups[at] = group_of(far_, suspects_[at].row); });
        const Buckets suspects_of(groups, group_count);

        const auto partition = rows_of(near_).partition(workspace_, lhs_[near_]);
        Rows visited_by = filled<Rows>(group_count, kNoRow);
        Vec<Sighting> sightings = filled<Vec<Sighting>>(suspects_.back().cluster + 1);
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
                    meet(cluster, rows[at], suspects_of[group], sightings);
                    size += suspects_of[group].size();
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

    void meet(Row near_cluster, Row near_row, std::span<const Row> suspects,
              Vec<Sighting>& sightings) {
        for (const Row index : suspects) {
            throttle_.advance();
            const Suspect& suspect = suspects_[index];
            Sighting& seen = sightings[suspect.cluster];
            if (seen.near_cluster != near_cluster) {
                seen = {near_cluster, near_row, suspect.row};
            } else if (rhs_.codes[seen.far_row] != rhs_.codes[suspect.row]) {
                found_.add(joined(seen.far_row, seen.near_row), joined(suspect.row, near_row));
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
    Vec<Suspect> suspects_;
    Counterexamples found_;
    InterruptThrottle throttle_;
};

}  // namespace

Counterexamples mine_fds(Workspace& workspace, const RowJoin& join, Columns lhs, ColumnId rhs) {
    const ScopedTimer charge(workspace.stats(join.step()), Phase::kMine);
    std::uint64_t& largest = workspace.stats(join.step()).largest_partial_join;
    largest = std::max(largest, join.row_count());
    return join.validate(workspace, lhs, rhs);
}

Counterexamples mine_fds(Workspace& workspace, const FactorisedJoin& join, Columns lhs,
                         ColumnId rhs) {
    const ScopedTimer charge(workspace.stats(join.step()), Phase::kMine);
    ++workspace.stats(join.step()).validations;
    const Side far = join.shape().side_of(rhs);
    return FactorisedTest(workspace, join, lhs, far,
                          *join.survivors(workspace, far).column(workspace, rhs))
        .run();
}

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
