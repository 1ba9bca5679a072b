#pragma once

#include "core/suspects/source_rows.h"

namespace infine {

// The cells of some things as they are mended, and the findings so far.
class RepairState {
  public:
    // A suggestion that is more likely right than wrong is applied, for the rules that follow.
    static constexpr double kMendedFrom = 0.5;

    explicit RepairState(const SourceRows& things)
        : things_(things), cells_(things.columns.size()), is_confirmed_(cells_.size()) {
        for (const Position column : things.varying) {
            cells_[column] = unfilled<Code>(things.count);
            for_each_index(things.count, [&](std::size_t at) {
                cells_[column][at] = things.columns[column]->codes[at];
            });
            is_confirmed_[column].resize(things.count);
        }
    }

    const SourceRows& things() const { return things_; }
    Code cell(Position column, Row thing) const { return cells_[column][thing]; }
    Code code_limit(Position column) const { return things_.columns[column]->code_limit; }

    // Another row has borne the cell out, or it has been mended.
    bool is_confirmed(Position column, Row thing) const { return is_confirmed_[column][thing]; }
    void confirm(Position column, Row thing) { is_confirmed_[column][thing] = true; }

    // It replaces an earlier finding on that cell.
    void note(Finding finding) {
        const std::uint64_t place = std::uint64_t{finding.thing} << 16U | finding.column;
        if (finding.suggestion && finding.confidence >= kMendedFrom) {
            cells_[finding.column][finding.thing] = *finding.suggestion;
            confirm(finding.column, finding.thing);
        }
        if (finding.suggestion == things_.columns[finding.column]->codes[finding.thing]) {
            findings_.erase(place);
        } else {
            findings_[place] = std::move(finding);
        }
    }

    CountedMap<std::uint64_t, Finding>& findings() { return findings_; }

  private:
    const SourceRows& things_;
    std::vector<Vec<Code>> cells_;
    std::vector<Vec<bool>> is_confirmed_;
    CountedMap<std::uint64_t, Finding> findings_;
};

}  // namespace infine
