#pragma once

#include <string>

#include "integration/support/extension_fixture.h"

namespace infine::test {

// In this table a -> b holds, until kBreak runs.
inline constexpr const char* kCreatePairs =
    "CREATE TABLE public.pairs (a, b) AS VALUES (1, 1), (2, 1), (3, 2);"
    "GRANT SELECT, INSERT ON public.pairs TO PUBLIC";
inline constexpr const char* kBreak = "INSERT INTO public.pairs VALUES (1, 2)";
inline constexpr const char* kRecord = "SELECT infine_record('p', 'pairs')";

// Every stored row that the role can see.
inline constexpr const char* kStoredRows =
    "SELECT r::text FROM infine_runs r UNION ALL SELECT r::text FROM infine_results r "
    "UNION ALL SELECT r::text FROM infine_run_changes r ORDER BY 1";

inline constexpr const char* kWatchPairs =
    "SELECT infine_watch('p', 'pairs', suggest => false); SELECT infine_add_rule('p', 'a', 'b')";
inline constexpr const char* kVerify = "SELECT profile, passed, detail FROM infine_verify()";
inline constexpr const char* kWatchRows =
    "SELECT r::text FROM infine_watches r UNION ALL SELECT r::text FROM infine_watch_rules r "
    "UNION ALL SELECT r::text FROM infine_watch_verdicts r "
    "UNION ALL SELECT r::text FROM infine_watch_settings r ORDER BY 1";

// Adds the table of pairs, and two roles without privileges.
class RecordingTest : public ExtensionTest {
  protected:
    RecordingTest() { session.run(kCreatePairs); }

    std::string alice_role = database.create_role();
    std::string bob_role = database.create_role();
    Connection alice{database.settings() + " user=" + alice_role};
    Connection bob{database.settings() + " user=" + bob_role};
};

}  // namespace infine::test
