#include "core/search/batch_tester.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "core/partitions/batch_validation.h"

namespace infine {

Batch without(const Batch& all, const Batch& some) {
    check_for_interrupts();
    assert(std::ranges::is_sorted(all) && std::ranges::is_sorted(some));
    Batch rest;
    std::ranges::set_difference(all, some, std::back_inserter(rest));
    return rest;
}

Batch union_of(const Batch& first, const Batch& second) {
    check_for_interrupts();
    assert(std::ranges::is_sorted(first) && std::ranges::is_sorted(second));
    Batch all;
    all.reserve(first.size() + second.size());
    std::ranges::set_union(first, second, std::back_inserter(all));
    return all;
}

Batch all_of(const DependencyList& dependencies) {
    auto all = filled<Batch>(dependencies.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

BatchTester::BatchTester(Workspace& workspace, const Relation& relation, ColumnList columns)
    : workspace_(workspace),
      relation_(relation),
      columns_(std::move(columns)),
      packing_(workspace, relation, columns_) {}

Batch BatchTester::holding(const Batch& batch, const Describe& describe) {
    // A pass over packed rows costs at least as much as this many single tests.
    constexpr std::size_t kMinTestsForPass = 16;
    Batch holding;
    ColumnList lhs;
    InterruptThrottle throttle;
    for (std::size_t at = 0; at < batch.size(); ++at) {
        if (const PackedRows* rows =
                batch.size() - at < kMinTestsForPass ? nullptr : packing_.packed_if_worthwhile()) {
            validate_packed(*rows, std::span(batch).subspan(at), describe, holding);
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

void BatchTester::validate_packed(const PackedRows& rows, std::span<const std::uint32_t> batch,
                                  const Describe& describe, Batch& holding) {
    std::vector<Lanes> lane_of(std::ranges::max(columns_) + 1);
    for (std::size_t position = 0; position < columns_.size(); ++position) {
        lane_of[columns_[position]] = lane_bit(rows.lane_of(Position(position)));
    }
    struct Asked {
        std::uint32_t candidate;
        Lanes rhs;
    };
    auto asked = filled<Vec<Asked>>(batch.size());
    BatchCandidateList list;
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
    const ScopedTimer timer(stats);
    stats.validations += list.candidates().size();
    validate_batch(rows, list.candidates(), BatchOutput::kVerdicts, workspace_.tested);
    for_each_index(batch.size(), [&](std::size_t at) {
        if ((list.candidates()[asked[at].candidate].refuted & asked[at].rhs) == 0) {
            extend(holding, 1, batch[at]);
        }
    });
}

}  // namespace infine
