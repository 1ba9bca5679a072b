#include "core/partitions/partition.h"

#include <algorithm>
#include <utility>

namespace infine {
namespace {

constexpr Row kDropped = UINT32_MAX;

// After its first find, a search for more counterexamples goes on only for so many rows.
constexpr std::size_t kRowsAfterFirstConflict = 256;

template <typename Vector>
void grow_scratch(Vector& scratch, std::size_t size) {
    if (scratch.size() < size) {
        const std::size_t wanted = std::max(size, scratch.size() + scratch.size() / 2);
        scratch = Vector();
        scratch = filled<Vector>(wanted);
    }
}

// Visits the clusters until `found` has enough.
template <typename Search>
void search_clusters(const Partition& partition, const Counterexamples& found, Search search) {
    std::size_t rows_since_first = 0;
    for (std::size_t index = 0; index < partition.ends.size(); ++index) {
        const std::span<const Row> cluster = partition.cluster(index);
        search(cluster);
        if (!found.empty()) {
            rows_since_first += cluster.size();
            if (found.full() || rows_since_first > kRowsAfterFirstConflict) {
                return;
            }
        }
    }
}

}  // namespace

Partition Partition::whole(std::size_t row_count) {
    Partition partition;
    if (row_count > 1) {
        partition.rows = filled<Rows>(row_count);
        for_each_index(row_count, [&](std::size_t row) { partition.rows[row] = Row(row); });
        partition.ends.push_back(Row(row_count));
    }
    return partition;
}

Partition Partition::by_column(const CodedColumn& column, NullRule nulls) {
    const Vec<Code>& codes = column.codes;
    Rows next = filled<Rows>(column.code_limit);
    for_each_index(codes.size(), [&](std::size_t row) { ++next[codes[row]]; });
    if (nulls == NullRule::kDistinct) {
        next[kNullCode] = 0;
    }

    Partition partition;
    Row total = 0;
    for_each_index(next.size(), [&](std::size_t code) {
        const Row size = std::exchange(next[code], next[code] < 2 ? kDropped : total);
        if (size >= 2) {
            total += size;
            make_room(partition.ends, 1);
            partition.ends.push_back(total);
        }
    });
    partition.rows = filled<Rows>(total);
    for_each_index(total == 0 ? 0 : codes.size(), [&](std::size_t row) {
        Row& place = next[codes[row]];
        if (place != kDropped) {
            partition.rows[place++] = Row(row);
        }
    });
    return partition;
}

void Refiner::cover(const CodedColumn& column) {
    grow_scratch(stamps_, column.code_limit);
}

Row Refiner::take_stamps(std::size_t count) {
    if (count >= UINT32_MAX - next_stamp_) {
        for_each_index(stamps_.size(), [&](std::size_t code) { stamps_[code] = 0; });
        next_stamp_ = 1;
    }
    return std::exchange(next_stamp_, next_stamp_ + Row(count));
}

void Refiner::refine(const Partition& coarse, const CodedColumn& column, const CodedColumn* rhs,
                     Partition& fine) {
    cover(column);
    fine.rows.clear();
    fine.ends.clear();
    const Code* codes = column.codes.data();
    const Code* rhs_codes = rhs == nullptr ? nullptr : rhs->codes.data();
    for (std::size_t index = 0; index < coarse.ends.size(); ++index) {
        const std::span<const Row> cluster = coarse.cluster(index);
        if (cluster.size() > 2) {
            split(cluster, codes, rhs_codes, fine);
            continue;
        }
        pacer_.advance(2);
        const Row first = cluster[0];
        const Row second = cluster[1];
        if (codes[first] == codes[second] && codes[first] != skipped_ &&
            (rhs == nullptr || rhs_codes[first] != rhs_codes[second])) {
            make_room(fine.rows, 2);
            make_room(fine.ends, 1);
            fine.rows.push_back(first);
            fine.rows.push_back(second);
            fine.ends.push_back(Row(fine.rows.size()));
        }
    }
}

void Refiner::split(std::span<const Row> cluster, const Code* codes, const Code* rhs,
                    Partition& fine) {
    grow_scratch(group_of_, cluster.size());
    grow_scratch(groups_, std::min(cluster.size(), stamps_.size()));
    const Row first_stamp = take_stamps(cluster.size());
    Row* stamps = stamps_.data();
    Row* group_of = group_of_.data();
    Group* groups = groups_.data();

    Row group_count = 0;
    pacer_.for_each(cluster.size(), [&](std::size_t index) {
        const Row row = cluster[index];
        const Code value = rhs == nullptr ? kNoCode : rhs[row];
        Row& stamp = stamps[codes[row]];
        if (stamp < first_stamp) {
            stamp = first_stamp + group_count;
            groups[group_count++] = {0, value};
        }
        Group& group = groups[stamp - first_stamp];
        ++group.size;
        group.rhs = group.rhs == value ? value : kNoCode;
        group_of[index] = stamp - first_stamp;
    });
    if (group_count == cluster.size()) {
        return;
    }
    if (skipped_ == kNullCode && stamps[kNullCode] >= first_stamp) {
        groups[stamps[kNullCode] - first_stamp].size = 0;
    }

    const std::size_t begin = fine.rows.size();
    Row end = Row(begin);
    make_room(fine.ends, std::min<std::size_t>(group_count, cluster.size() - group_count));
    pacer_.for_each(group_count, [&](std::size_t index) {
        Group& group = groups[index];
        if (group.size < 2 || group.rhs != kNoCode) {
            group.size = kDropped;
            return;
        }
        end += std::exchange(group.size, end);
        fine.ends.push_back(end);
    });
    if (end == begin) {
        return;
    }
    extend(fine.rows, end - begin);
    Row* rows = fine.rows.data();
    pacer_.for_each(cluster.size(), [&](std::size_t index) {
        Row& place = groups[group_of[index]].size;
        if (place != kDropped) {
            rows[place++] = cluster[index];
        }
    });
}

Counterexamples Refiner::find_conflicts(const Partition& partition, const CodedColumn& column,
                                        const CodedColumn& rhs) {
    cover(column);
    const Code* codes = column.codes.data();
    const Code* values = rhs.codes.data();
    Counterexamples found;
    search_clusters(partition, found, [&](std::span<const Row> cluster) {
        const Row first_stamp = take_stamps(cluster.size());
        for (Row index = 0; index < cluster.size(); ++index) {
            pacer_.advance();
            const Row row = cluster[index];
            Row& stamp = stamps_[codes[row]];
            if (stamp < first_stamp) {
                stamp = first_stamp + index;
            } else if (const Row other = cluster[stamp - first_stamp];
                       values[other] != values[row] && codes[row] != skipped_) {
                found.add(other, row);
                return;
            }
        }
    });
    return found;
}

Counterexamples find_conflicts(const Partition& partition, const CodedColumn& rhs) {
    Counterexamples found;
    Pacer pacer;
    search_clusters(partition, found, [&](std::span<const Row> cluster) {
        const Code value = rhs.codes[cluster[0]];
        for (const Row row : cluster.subspan(1)) {
            pacer.advance();
            if (rhs.codes[row] != value) {
                found.add(cluster[0], row);
                return;
            }
        }
    });
    return found;
}

Counterexamples find_conflicts(const CodedColumn& lhs, const CodedColumn& rhs, NullRule nulls) {
    const Code skipped = nulls == NullRule::kDistinct ? kNullCode : kNoCode;
    Vec<Code> value_of = filled<Vec<Code>>(lhs.code_limit, kNoCode);
    Counterexamples found;
    Pacer pacer;
    for (std::size_t row = 0; row < lhs.codes.size(); ++row) {
        pacer.advance();
        const Code code = lhs.codes[row];
        Code& value = value_of[code];
        if (value != rhs.codes[row] && value != kNoCode && code != skipped) {
            std::size_t other = row - 1;
            for (; lhs.codes[other] != code; --other) {
                pacer.advance();
            }
            found.add(other, row);
            break;
        }
        value = rhs.codes[row];
    }
    return found;
}

Counterexamples find_difference(const CodedColumn& column) {
    Counterexamples found;
    Pacer pacer;
    for (std::size_t row = 1; row < column.codes.size() && found.empty(); ++row) {
        pacer.advance();
        if (column.codes[row] != column.codes[row - 1]) {
            found.add(row - 1, row);
        }
    }
    return found;
}

}  // namespace infine
