#pragma once

#include "core/partitions/rows.h"

namespace infine {

// Counts the values of one group of rows after another, in time proportional to the group.
class ValueCounter {
  public:
    void count(std::span<const Row> group, const CodedColumn& column) {
        for (const Code code : values_) {
            counts_[code] = 0;
        }
        values_.clear();
        if (counts_.size() < column.code_limit) {
            extend(counts_, column.code_limit - counts_.size());
        }
        throttle_.for_each(group.size(), [&, codes = column.codes.reader()](std::size_t at) {
            if (const Code code = codes[group[at]]; counts_[code]++ == 0) {
                values_.push_back(code);
            }
        });
    }

    Row rows_of(Code code) const { return counts_[code]; }
    // The group's distinct values, in the order of their first rows.
    const Vec<Code>& values() const { return values_; }

  private:
    Rows counts_;
    Vec<Code> values_;
    InterruptThrottle throttle_;
};

}  // namespace infine
