#include "core/partitions/parallel_refiner.h"

#include <algorithm>
#include <utility>

#include "core/runtime/threads.h"

namespace infine {
namespace {

constexpr std::size_t kTaskRows = std::size_t{1} << 16;

struct Piece {
    ClusterRange clusters;
    Rows ends;
    // Where its rows and its ends go in the result.
    Row first_row = 0;
    std::size_t first_end = 0;

    Row size() const { return ends.empty() ? 0 : ends.back(); }
};

}  // namespace

Partition ParallelRefiner::refine(const Partition& coarse, const CodedColumn& column) {
    std::vector<Piece> pieces;
    for (std::size_t next = 0; next < coarse.ends.size(); next = pieces.back().clusters.end) {
        pieces.push_back({clusters_with_rows(coarse, {next, coarse.ends.size()}, kTaskRows), {}});
    }
    // Each thread has a stamp for each code, and scratch space for its largest cluster.
    const std::size_t thread_bytes = sizeof(Row) * (column.code_limit + 4 * coarse.size());
    const ThreadLimit limit(std::min(max_threads(), 1 + memory_available() / (2 * thread_bytes)));
    while (refiners_.size() < max_threads()) {
        refiners_.emplace_back(nulls_);
    }
    Rows scattered = unfilled<Row>(coarse.size());
    const auto rows_of = [&](const Piece& piece) {
        return scattered.data() + coarse.start_of(piece.clusters.begin);
    };
    run_tasks(pieces.size(), [&](std::size_t index, std::size_t thread) {
        Piece& piece = pieces[index];
        refiners_[thread].refine(coarse, piece.clusters, column, nullptr, rows_of(piece),
                                 piece.ends);
    });

    Row row_count = 0;
    std::size_t end_count = 0;
    for (Piece& piece : pieces) {
        piece.first_row = std::exchange(row_count, row_count + piece.size());
        piece.first_end = std::exchange(end_count, end_count + piece.ends.size());
    }
    Partition fine{unfilled<Row>(row_count), unfilled<Row>(end_count)};
    const ThreadLimit copying(std::min(max_threads(), 1 + row_count / (4 * kTaskRows)));
    run_tasks(pieces.size(), [&](std::size_t index, std::size_t /*thread*/) {
        const Piece& piece = pieces[index];
        const Row* from = rows_of(piece);
        for (std::size_t done = 0; done < piece.size(); done += kTaskRows) {
            check_for_interrupts();
            std::copy_n(from + done, std::min(kTaskRows, piece.size() - done),
                        fine.rows.data() + piece.first_row + done);
        }
        for_each_index(piece.ends.size(), [&](std::size_t at) {
            fine.ends[piece.first_end + at] = piece.first_row + piece.ends[at];
        });
    });
    return fine;
}

}  // namespace infine
