// Describes the tables of the extension's script for the code that reads and writes them.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "pg/backend/postgres.h"

namespace infine::pg {

struct Layout {
    const char* table;
    // This index finds rows by the table's first column, which is a run_id or a watch_id.
    const char* index_by_id;
    std::span<const Oid> types;
    // This index exists only if the table's second and third columns are the profile and its owner.
    const char* index_by_profile = nullptr;
};

inline constexpr const char* kRunIdSequence = "infine_runs_run_id_seq";
// This sequence numbers both watches and rules.
inline constexpr const char* kWatchIdSequence = "infine_watch_id_seq";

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
inline constexpr Layout kLayout{"infine_runs", "infine_runs_pkey", kTypes,
                                "infine_runs_by_profile"};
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

namespace watches {
enum Column : std::uint8_t {
    kWatchId,
    kProfile,
    kOwner,
    kQuery,
    kNulls,
    kSearchPath,
    kWatchedAt,
    kHasHadRows,
    kVerifications,
    kVerifiedAt
};
inline constexpr auto kTypes =
    std::to_array<Oid>({INT8OID, TEXTOID, NAMEOID, TEXTOID, TEXTOID, TEXTOID, TIMESTAMPTZOID,
                        BOOLOID, INT8OID, TIMESTAMPTZOID});
inline constexpr Layout kLayout{"infine_watches", "infine_watches_pkey", kTypes,
                                "infine_watches_by_profile"};
}  // namespace watches

namespace watch_rules {
enum Column : std::uint8_t {
    kWatchId,
    kRuleId,
    kLhs,
    kRhs,
    kOrigin,
    kMaxError,
    kVerifiedAt,
    kPassed,
    kSince,
    kViolatingRows,
    kError,
    kSubquery,
    kDetail
};
inline constexpr auto kTypes =
    std::to_array<Oid>({INT8OID, INT8OID, TEXTARRAYOID, TEXTOID, TEXTOID, FLOAT8OID, TIMESTAMPTZOID,
                        BOOLOID, TIMESTAMPTZOID, INT8OID, FLOAT8OID, TEXTOID, TEXTOID});
inline constexpr Layout kLayout{"infine_watch_rules", "infine_watch_rules_pkey", kTypes};
}  // namespace watch_rules

namespace watch_verdicts {
enum Column : std::uint8_t { kWatchId, kVerification, kRuleId };
inline constexpr auto kTypes =
    std::to_array<Oid>({INT8OID, INT8OID, INT8OID, TIMESTAMPTZOID, BOOLOID, INT8OID, FLOAT8OID});
inline constexpr Layout kLayout{"infine_watch_verdicts", "infine_watch_verdicts_pkey", kTypes};
}  // namespace watch_verdicts

namespace watch_settings {
enum Column : std::uint8_t { kWatchId, kName, kSetting };
inline constexpr auto kTypes = std::to_array<Oid>({INT8OID, TEXTOID, TEXTOID});
inline constexpr Layout kLayout{"infine_watch_settings", "infine_watch_settings_pkey", kTypes};
}  // namespace watch_settings

}  // namespace infine::pg
