// The tables of the extension's script, as the code that reads and writes them sees them.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "pg/backend/postgres.h"

namespace infine::pg {

struct Layout {
    const char* table;
    // The index that finds rows by run_id, which is every table's first column.
    const char* index_by_run;
    std::span<const Oid> types;
};

inline constexpr const char* kRunIdSequence = "infine_runs_run_id_seq";

namespace runs {
enum Column : std::uint8_t {
    kRunId,
    kProfile,
    kOwner,
    kQuery,
    kNulls,
    kMaxLhs,
    kStartedAt,
    kDuration,
    kColumns,
    kRowCount,
    kDependencyCount,
};
inline constexpr auto kTypes =
    std::to_array<Oid>({INT8OID, TEXTOID, NAMEOID, TEXTOID, TEXTOID, INT4OID, TIMESTAMPTZOID,
                        INTERVALOID, TEXTARRAYOID, INT8OID, INT8OID});
inline constexpr Layout kLayout{"infine_runs", "infine_runs_pkey", kTypes};
inline constexpr const char* kIndexByProfile = "infine_runs_by_profile";
}  // namespace runs

namespace results {
enum Column : std::uint8_t { kRunId, kLhs, kRhs, kKind, kSubquery };
inline constexpr auto kTypes =
    std::to_array<Oid>({INT8OID, TEXTARRAYOID, TEXTOID, TEXTOID, TEXTOID});
inline constexpr Layout kLayout{"infine_results", "infine_results_by_run", kTypes};
}  // namespace results

namespace run_changes {
inline constexpr auto kTypes =
    std::to_array<Oid>({INT8OID, TEXTARRAYOID, TEXTOID, TEXTOID, TEXTOID, TEXTOID});
inline constexpr Layout kLayout{"infine_run_changes", "infine_run_changes_by_run", kTypes};
}  // namespace run_changes

}  // namespace infine::pg
