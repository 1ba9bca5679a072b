#include "core/search/batch_tester.h"

#include <algorithm>

#include "core/partitions/batch_proof.h"

namespace infine {

BatchTester::BatchTester(Workspace& workspace, const Relation& relation, ColumnList columns)
    : workspace_(workspace),
      relation_(relation),
      columns_(std::move(columns)),
      packing_(workspace, relation, columns_) {}

Batch BatchTester::holding(const Batch& batch, const Describe& describe) {
    // A pass costs at least as much as so many tests.
    constexpr std::size_t kFewestForPass = 16;
    Batch holding;
    ColumnList lhs;
    InterruptThrottle throttle;
    for (std::size_t at = 0; at < batch.size(); ++at) {
        if (const PackedRows* rows =
                batch.size() - at < kFewestForPass ? nullptr : packing_.if_due()) {
            prove(*rows, std::span(batch).subspan(at), describe, holding);
            break;
        }
        throttle.advance(256);
        lhs.clear();
        const ColumnId rhs = describe(batch[at], lhs);
        std::ranges::stable_sort(lhs, std::greater{},
                                 [&](ColumnId column) { return relation_.code_limit(column); });
        ++workspace_.tested;
        if (relation_.holds(workspace_, lhs, rhs)) {
            extend(holding, 1, batch[at]);
        }
    }
    return holding;
}

void BatchTester::prove(const PackedRows& rows, std::span<const std::uint32_t> batch,
                        const Describe& describe, Batch& holding) {
    std::vector<Lanes> lane_of(std::ranges::max(columns_) + 1);
    for (std::size_t position = 0; position < columns_.size(); ++position) {
        lane_of[columns_[position]] = only(rows.lane_of(Position(position)));
    }
    struct Asked {
        std::uint32_t claim;
        Lanes rhs;
    };
    auto asked = filled<Vec<Asked>>(batch.size());
    ClaimList list;
    ColumnList lhs;
    InterruptThrottle throttle;
    for (std::size_t at = 0; at < batch.size(); ++at) {
        throttle.advance(64);
        lhs.clear();
        const Lanes right = lane_of[describe(batch[at], lhs)];
        Lanes left = 0;
        for (const ColumnId column : lhs) {
            left |= lane_of[column];
        }
        asked[at] = {list.add(left, right & ~left), right};
    }
    StepStats& stats = workspace_.stats(relation_.context().step);
    const ScopedTimer charge(stats);
    stats.validations += list.claims().size();
    prove_batch(rows, list.claims(), Wanted::kVerdicts, workspace_.tested);
    for_each_index(batch.size(), [&](std::size_t at) {
        if ((list.claims()[asked[at].claim].refuted & asked[at].rhs) == 0) {
            extend(holding, 1, batch[at]);
        }
    });
}

}  // namespace infine
