// Refinement turns the stripped partition by columns X into the one by X and a further column.
//
// The clusters are taken in blocks of a few thousand rows. First, find_repeats() gives each row a
// rising number, its stamp, and records for each code the stamp of the first row in the cluster
// that has the code. That row is the head of a finer cluster, and later rows with the code are its
// repeats. Stamps from earlier clusters are lower than the current cluster's first, so the table of
// stamps need not be cleared between clusters. Then emit() counts each head's repeats, and writes
// the heads that have any, each followed by its repeats.
//
// The cost is linear in the rows of the coarse clusters. ParallelRefiner cuts the clusters into
// tasks whose bounds the data alone decides, refines them on several threads, and concatenates the
// results.
#include "core/partitions/refiner.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/runtime/threads.h"

namespace infine {
namespace {

// Clusters are split a block at a time, in loops that do not branch on the data.
constexpr std::size_t kBlockRows = 4096;
constexpr std::size_t kPrefetchDistance = 48;
constexpr Row kDropped = UINT32_MAX;
constexpr int kVariesBit = 31;
static_assert(kMaxRowsPerStep < Row{1} << kVariesBit);

template <typename Element>
void grow_scratch(Vec<Element>& scratch, std::size_t size) {
    if (scratch.size() < size) {
        const std::size_t wanted = std::max(size, scratch.size() + scratch.size() / 2);
        scratch = Vec<Element>();
        scratch = unfilled<Element>(wanted);
    }
}

}  // namespace

ClusterRange leading_clusters(const Partition& partition, ClusterRange within, std::size_t rows) {
    assert(within.begin < within.end && within.end <= partition.ends.size());
    const Row* ends = partition.ends.data();
    const std::size_t limit = partition.start_of(within.begin) + rows;
    if (ends[within.end - 1] <= limit) {
        return within;
    }
    // No cluster has fewer than two rows.
    const Row* last = ends + std::min(within.end, within.begin + 1 + rows / 2);
    return {within.begin,
            std::size_t(std::upper_bound(ends + within.begin + 1, last, limit) - ends)};
}

void Refiner::make_stamps_for(const CodedColumn& column) {
    if (stamps_.size() < column.code_limit) {
        stamps_ = Rows();
        stamps_ = filled<Rows>(column.code_limit);
    }
}

Row Refiner::take_stamps(std::size_t count) {
    if (count >= UINT32_MAX - next_stamp_) {
        for_each_index(stamps_.size(), [&](std::size_t code) { stamps_[code] = 0; });
        next_stamp_ = 1;
    }
    return std::exchange(next_stamp_, next_stamp_ + Row(count));
}

void Refiner::refine(const Partition& coarse, ClusterRange clusters, const CodedColumn& column,
                     const CodedColumn* rhs, Row* rows, Rows& ends) {
    assert(clusters.end <= coarse.ends.size());
    make_stamps_for(column);
    while (clusters.begin < clusters.end) {
        const ClusterRange block = leading_clusters(coarse, clusters, kBlockRows);
        const std::size_t repeats = find_repeats(coarse, block, column.codes.reader());
        emit(coarse.rows.data() + coarse.start_of(block.begin), repeats, rhs, rows, ends);
        clusters.begin = block.end;
    }
}

std::size_t Refiner::find_repeats(const Partition& coarse, ClusterRange block,
                                  Codes::Reader codes) {
    const Row offset = coarse.start_of(block.begin);
    const Row size = coarse.ends[block.end - 1] - offset;
    grow_scratch(repeats_, size);
    grow_scratch(places_, size);
    const Row base = take_stamps(size);
    const Row* rows = coarse.rows.data() + offset;
    const std::size_t last = coarse.size() - offset - 1;
    const Row* next_end = coarse.ends.data() + block.begin;
    const Code skipped = skipped_;
    Row* stamps = stamps_.data();
    Row* places = places_.data();
    Repeat* next_repeat = repeats_.data();
    Row first_stamp = base;
    throttle_.for_each(size, [&](std::size_t index) {
        __builtin_prefetch(codes.address(rows[std::min(index + kPrefetchDistance, last)]));
        const Row own_stamp = base + Row(index);
        const bool starts_cluster = offset + index == *next_end;
        next_end += starts_cluster;
        first_stamp = std::max(first_stamp, own_stamp & -Row(starts_cluster));

        const Code code = codes[rows[index]];
        const Row stamp = stamps[code];
        const Row is_repeat = Row(stamp >= first_stamp) & Row(code != skipped);
        stamps[code] = own_stamp + ((stamp - own_stamp) & -is_repeat);
        places[index] = 0;
        *next_repeat = {stamp - base, Row(index)};
        next_repeat += is_repeat;
    });
    return next_repeat - repeats_.data();
}

void Refiner::emit(const Row* block, std::size_t repeats, const CodedColumn* rhs, Row* rows,
                   Rows& ends) {
    grow_scratch(heads_, std::min(repeats, places_.size() / 2) + 1);
    const Repeat* found = repeats_.data();
    Row* places = places_.data();
    Row* heads = heads_.data();
    const Codes::Reader values = rhs == nullptr ? Codes::Reader() : rhs->codes.reader();
    std::size_t head_count = 0;
    throttle_.for_each(repeats, [&](std::size_t at) {
        const auto [head, index] = found[at];
        const bool varies = rhs == nullptr || values[block[head]] != values[block[index]];
        heads[head_count] = head;
        head_count += places[head] == 0 ? 1 : 0;
        places[head] = (places[head] + 1) | Row(varies) << kVariesBit;
    });

    make_room(ends, head_count);
    const Row begin = ends.empty() ? 0 : ends.back();
    Row end = begin;
    throttle_.for_each(head_count, [&](std::size_t at) {
        const Row count = std::exchange(places[heads[at]], kDropped);
        if (count >> kVariesBit != 0) {
            rows[end] = block[heads[at]];
            places[heads[at]] = end + 1;
            end += 1 + (count ^ Row{1} << kVariesBit);
            ends.push_back(end);
        }
    });
    throttle_.for_each(end == begin ? 0 : repeats, [&](std::size_t at) {
        Row& place = places[found[at].head];
        if (place != kDropped) {
            rows[place++] = block[found[at].index];
        }
    });
}

Counterexamples Refiner::find_conflicts(const Partition& partition, const CodedColumn& column,
                                        const CodedColumn& rhs) {
    make_stamps_for(column);
    const Codes::Reader codes = column.codes.reader();
    const Codes::Reader values = rhs.codes.reader();
    Counterexamples found;
    search_clusters(partition, found, [&](std::span<const Row> cluster) {
        const Row first_stamp = take_stamps(cluster.size());
        for (Row index = 0; index < cluster.size(); ++index) {
            throttle_.advance();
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

namespace {

constexpr std::size_t kTaskRows = std::size_t{1} << 16;

struct RefineTask {
    ClusterRange clusters;
    Rows ends;
    // The task's rows and ends are copied to these offsets in the result.
    Row first_row = 0;
    std::size_t first_end = 0;

    Row size() const { return ends.empty() ? 0 : ends.back(); }
};

}  // namespace

Partition ParallelRefiner::refine(const Partition& coarse, const CodedColumn& column) {
    std::vector<RefineTask> tasks;
    for (std::size_t next = 0; next < coarse.ends.size(); next = tasks.back().clusters.end) {
        tasks.push_back({leading_clusters(coarse, {next, coarse.ends.size()}, kTaskRows), {}});
    }
    // Each thread has a stamp for each code, and scratch space for its largest cluster.
    const std::size_t thread_bytes = sizeof(Row) * (column.code_limit + 4 * coarse.size());
    const ThreadLimit limit(std::min(max_threads(), 1 + memory_available() / (2 * thread_bytes)));
    while (refiners_.size() < max_threads()) {
        refiners_.emplace_back(nulls_);
    }
    Rows scattered = unfilled<Row>(coarse.size());
    const auto rows_of = [&](const RefineTask& task) {
        return scattered.data() + coarse.start_of(task.clusters.begin);
    };
    run_tasks(tasks.size(), [&](std::size_t index, std::size_t thread) {
        RefineTask& task = tasks[index];
        refiners_[thread].refine(coarse, task.clusters, column, nullptr, rows_of(task), task.ends);
    });

    Row row_count = 0;
    std::size_t end_count = 0;
    for (RefineTask& task : tasks) {
        task.first_row = std::exchange(row_count, row_count + task.size());
        task.first_end = std::exchange(end_count, end_count + task.ends.size());
    }
    Partition fine{unfilled<Row>(row_count), unfilled<Row>(end_count)};
    const ThreadLimit copying(std::min(max_threads(), 1 + row_count / (4 * kTaskRows)));
    run_tasks(tasks.size(), [&](std::size_t index, std::size_t /*thread*/) {
        const RefineTask& task = tasks[index];
        const Row* from = rows_of(task);
        for (std::size_t done = 0; done < task.size(); done += kTaskRows) {
            check_for_interrupts();
            std::copy_n(from + done, std::min(kTaskRows, task.size() - done),
                        fine.rows.data() + task.first_row + done);
        }
        for_each_index(task.ends.size(), [&](std::size_t at) {
            fine.ends[task.first_end + at] = task.first_row + task.ends[at];
        });
    });
    return fine;
}

}  // namespace infine
