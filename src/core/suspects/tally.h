#pragma once

#include <utility>

#include "core/partitions/rows.h"

namespace infine {

// Counts the values of one group after another.
class Tally {
  public:
    struct Entry {
        Code code = kNoCode;
        Row count = 0;
    };

    template <typename CodeAt>
    void count(std::span<const Row> group, Code code_limit, CodeAt code_at) {
        for (const Code code : seen_) {
            counts_[code] = 0;
        }
        seen_.clear();
        extend(counts_, code_limit - std::min<std::size_t>(code_limit, counts_.size()));
        throttle_.for_each(group.size(), [&](std::size_t at) {
            if (const Code code = code_at(group[at]); counts_[code]++ == 0) {
                seen_.push_back(code);
            }
        });
    }

    Row of(Code code) const { return counts_[code]; }
    const Vec<Code>& values() const { return seen_; }

    // The two commonest values.
    std::pair<Entry, Entry> leaders(bool nulls_vote) const {
        std::pair<Entry, Entry> best;
        for (const Code code : seen_) {
            const Entry entry{code, code != kNullCode || nulls_vote ? counts_[code] : 0};
            if (entry.count > best.second.count) {
                best.second =
                    entry.count > best.first.count ? std::exchange(best.first, entry) : entry;
            }
        }
        return best;
    }

  private:
    Rows counts_;
    Vec<Code> seen_;
    InterruptThrottle throttle_;
};

}  // namespace infine
