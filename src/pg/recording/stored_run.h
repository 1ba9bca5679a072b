#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/questions/changes.h"
#include "pg/call/arguments.h"
#include "pg/recording/profile.h"

namespace infine::pg {

// Origins numbers the distinct (kind, sub-query) pairs of the two runs that are compared.
class Origins {
  public:
    // The object allocates in the memory context that is current at its construction.
    Origins() = default;

    std::uint32_t number(const std::string& kind, const std::string& subquery);
    Datum kind(std::uint32_t number) const { return datums_[number].first; }
    Datum subquery(std::uint32_t number) const { return datums_[number].second; }

    // Tells whether two origins have the same kind, and sub-queries that differ at most in how they
    // were printed.
    bool are_same(std::uint32_t first, std::uint32_t second) const;

  private:
    using Texts = std::pair<std::string, std::string>;

    MemoryContext context_ = CurrentMemoryContext;
    std::map<Texts, std::uint32_t> numbers_;
    // These point to the keys of `numbers_`, indexed by number.
    std::vector<const Texts*> texts_;
    std::vector<std::pair<Datum, Datum>> datums_;
    // The results of are_same() are cached, because many dependencies share each pair of origins.
    mutable std::map<std::pair<std::uint32_t, std::uint32_t>, bool> compared_;
};

// A StoredRun is what the tables keep of a run, and what the next run is compared with.
struct StoredRun {
    Arguments arguments;
    std::vector<std::string> columns;
    DependencyList dependencies;
    // Each dependency has the number of its entry in Origins here.
    Vec<std::uint32_t> origins;

    Run for_comparison() const {
        return {columns, arguments.options.max_lhs, dependencies, origins};
    }
};

StoredRun load_run(LockedProfile& profile, int64 run_id, Origins& origins);

struct Measurements {
    TimestampTz started_at = 0;
    Interval duration{};
    int64 row_count = 0;
};

void store_run(Table& table, int64 run_id, const Profile& profile, const StoredRun& run,
               const Measurements& measurements);

void store_results(Table& table, int64 run_id, const StoredRun& run, const Origins& origins);

void store_changes(Table& table, int64 run_id, const StoredRun& previous, const StoredRun& current,
                   const Origins& origins);

}  // namespace infine::pg
