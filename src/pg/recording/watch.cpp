#include "pg/recording/watch.h"

#include <set>

#include "pg/backend/fence.h"
#include "pg/call/arguments.h"
#include "pg/call/result_rows.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

constexpr auto kOrigins = std::to_array<std::string_view>({"suggested", "declared", "dropped"});

Cell time_cell(TimestampTz time, bool is_known) {
    return is_known ? Cell(TimestampTzGetDatum(time)) : Cell();
}

WatchedRule rule_in(const Table::Row& row) {
    using namespace watch_rules;
    const auto* origin = std::ranges::find(kOrigins, row.text(kOrigin));
    WatchedRule rule{{row.texts(kLhs), row.text_if_any(kRhs)},
                     origin == kOrigins.end()
                         ? WatchedRule::Origin::kDeclared
                         : static_cast<WatchedRule::Origin>(origin - kOrigins.begin()),
                     DatumGetFloat8(row.value(kMaxError)),
                     DatumGetInt64(row.value(kRuleId))};
    if (row.is_null(kPassed)) {
        return rule;
    }
    StoredVerdict verdict{.passed = DatumGetBool(row.value(kPassed)),
                          .subquery = row.text_if_any(kSubquery),
                          .detail = row.text_if_any(kDetail)};
    if (!row.is_null(kViolatingRows) && !row.is_null(kError)) {
        verdict.violating_rows = DatumGetInt64(row.value(kViolatingRows));
        verdict.error = DatumGetFloat8(row.value(kError));
    }
    rule.verdict = std::move(verdict);
    rule.verified_at = DatumGetTimestampTz(row.value(kVerifiedAt));
    rule.since = DatumGetTimestampTz(row.value(kSince));
    return rule;
}

Watch watch_in(const Table::Row& row, const Profile& profile) {
    using namespace watches;
    return {profile,
            DatumGetInt64(row.value(kWatchId)),
            row.text(kQuery),
            null_rule_named(row.text(kNulls)),
            row.text(kSearchPath),
            DatumGetTimestampTz(row.value(kWatchedAt)),
            DatumGetBool(row.value(kHasHadRows)),
            DatumGetInt64(row.value(kVerifications)),
            row.is_null(kVerifiedAt) ? 0 : DatumGetTimestampTz(row.value(kVerifiedAt))};
}

void insert_rule(Table& table, int64 watch_id, const WatchedRule& rule) {
    const bool is_verified = rule.verdict.has_value();
    const StoredVerdict verdict = rule.verdict.value_or(StoredVerdict());
    table.insert(
        {Int64GetDatum(watch_id), Int64GetDatum(rule.id), text_array_datum(rule.rule.lhs),
         text_cell(rule.rule.rhs), text_datum(kOrigins.at(static_cast<std::size_t>(rule.origin))),
         float_cell(rule.max_error), time_cell(rule.verified_at, is_verified),
         is_verified ? Cell(BoolGetDatum(verdict.passed)) : Cell(),
         time_cell(rule.since, is_verified), bigint_cell(verdict.violating_rows),
         float_cell(verdict.error), text_cell(verdict.subquery), text_cell(verdict.detail)});
}

// Stores the rules, and sends a NOTIFY for each that starts or stops failing. Any role can listen,
// so the payload is only the rule's number.
void replace_rules(Oid schema, int64 watch_id, const std::vector<WatchedRule>& rules) {
    Table table(schema, watch_rules::kLayout, RowExclusiveLock);
    std::set<int64> changed;
    table.remove_id(watch_id, [&](const Table::Row& row) {
        if (const WatchedRule before = rule_in(row); before.is_failing()) {
            changed.insert(before.id);
        }
        return true;
    });
    for (const WatchedRule& rule : rules) {
        insert_rule(table, watch_id, rule);
        if (rule.is_failing() && changed.erase(rule.id) == 0) {
            changed.insert(rule.id);
        }
    }
    table.close();
    for (const int64 id : changed) {
        const std::string payload = std::to_string(id);
        guarded([&] { Async_Notify("infine", payload.c_str()); });
    }
}

void extend_history(Oid schema, const Watch& watch) {
    Table table(schema, watch_verdicts::kLayout, RowExclusiveLock);
    table.remove_id(watch.id, [&](const Table::Row& row) {
        return DatumGetInt64(row.value(watch_verdicts::kVerification)) <=
               watch.verifications - kKeptVerifications;
    });
    for (const WatchedRule& rule : watch.rules) {
        if (const std::optional<StoredVerdict>& verdict = rule.verdict) {
            table.insert({Int64GetDatum(watch.id), Int64GetDatum(watch.verifications),
                          Int64GetDatum(rule.id), TimestampTzGetDatum(watch.verified_at),
                          BoolGetDatum(verdict->passed), bigint_cell(verdict->violating_rows),
                          float_cell(verdict->error)});
        }
    }
    table.close();
}

// Returns the tables that hold rows of a watch, as far as the installed version has them.
std::vector<const Layout*> watch_layouts(Oid schema) {
    std::vector layouts{&watches::kLayout, &watch_rules::kLayout, &watch_verdicts::kLayout};
    if (has_table(schema, watch_settings::kLayout)) {
        layouts.push_back(&watch_settings::kLayout);
    }
    return layouts;
}

// A rule that has been given up still has its verdicts in the history of its watch.
int64 greatest_watch_or_rule_id(Oid schema, int64 watch_id) {
    int64 greatest = 0;
    const auto include = [&](int column) {
        return [&greatest, column](const Table::Row& row) {
            greatest = std::max(greatest, DatumGetInt64(row.value(column)));
        };
    };
    for (const Layout* layout : watch_layouts(schema)) {
        Table table(schema, *layout, AccessShareLock);
        greatest = std::max(greatest, table.greatest_id());
        if (layout == &watch_rules::kLayout) {
            table.scan_latest(include(watch_rules::kRuleId));
        } else if (layout == &watch_verdicts::kLayout) {
            table.scan_id(watch_id, include(watch_verdicts::kRuleId));
        }
        table.close();
    }
    return greatest;
}

void number_new_rows(Oid schema, Watch& watch) {
    if (watch.id != 0 && std::ranges::count(watch.rules, 0, &WatchedRule::id) == 0) {
        return;
    }
    const int64 taken = greatest_watch_or_rule_id(schema, watch.id);
    watch.id = watch.id == 0 ? next_id(schema, kWatchIdSequence, taken) : watch.id;
    for (WatchedRule& rule : watch.rules) {
        rule.id = rule.id == 0 ? next_id(schema, kWatchIdSequence, taken) : rule.id;
    }
}

std::map<std::string, std::string> load_settings(Oid schema, int64 watch_id) {
    std::map<std::string, std::string> settings;
    if (has_table(schema, watch_settings::kLayout)) {
        Table table(schema, watch_settings::kLayout, AccessShareLock);
        table.scan_id(watch_id, [&](const Table::Row& row) {
            settings[row.text(watch_settings::kName)] = row.text(watch_settings::kSetting);
        });
        table.close();
    }
    return settings;
}

void save_settings(Oid schema, const Watch& watch) {
    if (!has_table(schema, watch_settings::kLayout) ||
        load_settings(schema, watch.id) == watch.settings) {
        return;
    }
    Table table(schema, watch_settings::kLayout, RowExclusiveLock);
    table.remove_id(watch.id);
    for (const auto& [name, value] : watch.settings) {
        table.insert({Int64GetDatum(watch.id), text_datum(name), text_datum(value)});
    }
    table.close();
}

}  // namespace

WatchedRule* Watch::find(const NamedRule& rule) {
    const auto found = std::ranges::find(rules, rule, &WatchedRule::rule);
    return found == rules.end() ? nullptr : &*found;
}

std::vector<std::string> own_watched_profiles(Oid schema) {
    const std::string owner = own_profile("").owner;
    std::set<std::string> names;
    Table table(schema, watches::kLayout, AccessShareLock);
    table.scan_in_snapshot([&](const Table::Row& row) {
        if (owner == NameStr(*DatumGetName(row.value(watches::kOwner)))) {
            names.insert(row.text(watches::kProfile));
        }
    });
    table.close();
    return {names.begin(), names.end()};
}

std::optional<Watch> load_watch(Oid schema, const Profile& profile) {
    lock_until_transaction_ends(profile);
    std::optional<Watch> watch;
    Table table(schema, watches::kLayout, AccessShareLock);
    table.scan_profile(profile.name, profile.owner,
                       [&](const Table::Row& row) { watch = watch_in(row, profile); });
    table.close();
    if (watch) {
        Table rules(schema, watch_rules::kLayout, AccessShareLock);
        rules.scan_id(watch->id,
                      [&](const Table::Row& row) { watch->rules.push_back(rule_in(row)); });
        rules.close();
        watch->settings = load_settings(schema, watch->id);
    }
    return watch;
}

Watch require_watch(Oid schema, const Profile& profile) {
    std::optional<Watch> watch = load_watch(schema, profile);
    if (!watch) {
        refuse(ERRCODE_UNDEFINED_OBJECT,
               "role \"" + profile.owner + "\" watches no profile \"" + profile.name + '"',
               "Call infine_watch first. The table infine_watches lists the profiles and their "
               "owners, "
               "and only the owner can verify or change one.");
    }
    return std::move(*watch);
}

void save_watch(Oid schema, Watch& watch) {
    number_new_rows(schema, watch);
    Table table(schema, watches::kLayout, RowExclusiveLock);
    int64 verifications_before = 0;
    table.remove_id(watch.id, [&](const Table::Row& row) {
        verifications_before = DatumGetInt64(row.value(watches::kVerifications));
        return true;
    });
    NameData owner;
    namestrcpy(&owner, watch.profile.owner.c_str());
    table.insert({Int64GetDatum(watch.id), text_datum(watch.profile.name), NameGetDatum(&owner),
                  text_datum(watch.query), text_datum(name_of(watch.nulls)),
                  text_datum(watch.search_path), TimestampTzGetDatum(watch.watched_at),
                  BoolGetDatum(watch.has_had_rows), Int64GetDatum(watch.verifications),
                  time_cell(watch.verified_at, watch.verifications > 0)});
    table.close();
    save_settings(schema, watch);
    replace_rules(schema, watch.id, watch.rules);
    if (watch.verifications > verifications_before) {
        extend_history(schema, watch);
    }
    // The new rows are made visible, so that a later call in the same statement can delete them.
    guarded(CommandCounterIncrement);
}

void remove_watch(Oid schema, const Watch& watch) {
    replace_rules(schema, watch.id, {});
    for (const Layout* layout : watch_layouts(schema)) {
        Table table(schema, *layout, RowExclusiveLock);
        table.remove_id(watch.id);
        table.close();
    }
    guarded(CommandCounterIncrement);
}

}  // namespace infine::pg
