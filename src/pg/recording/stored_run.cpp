#include "pg/recording/stored_run.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <unordered_map>

#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/parsing/same_subquery.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

void load_dependencies(Table& table, int64 run_id, Origins& origins, StoredRun& run) {
    std::unordered_map<std::string, Position> positions;
    for (std::size_t position = 0; position < run.columns.size(); ++position) {
        positions.emplace(run.columns[position], static_cast<Position>(position));
    }
    const auto position_of = [&](const std::string& name) {
        const auto found = positions.find(name);
        if (found == positions.end()) {
            refuse(ERRCODE_DATA_CORRUPTED,
                   "run " + std::to_string(run_id) + " has no column \"" + name + '"',
                   "Undo the change to its rows in infine_runs or infine_results. Until then, "
                   "record under another profile name.");
        }
        return found->second;
    };

    std::vector<Position> lhs;
    table.scan_id(run_id, [&](const Table::Row& row) {
        lhs.clear();
        for (const std::string& name : row.texts(results::kLhs)) {
            lhs.push_back(position_of(name));
        }
        std::ranges::sort(lhs);
        run.dependencies.add(lhs, position_of(row.text(results::kRhs)));
        run.origins.push_back(
            origins.number(row.text(results::kKind), row.text(results::kSubquery)));
    });
}

}  // namespace

std::uint32_t Origins::number(const std::string& kind, const std::string& subquery) {
    const auto [entry, is_new] =
        numbers_.try_emplace({kind, subquery}, static_cast<std::uint32_t>(datums_.size()));
    if (is_new) {
        const MemoryScope scope(context_);
        datums_.emplace_back(text_datum(kind), text_datum(subquery));
        texts_.push_back(&entry->first);
    }
    return entry->second;
}

bool Origins::are_same(std::uint32_t first, std::uint32_t second) const {
    const auto [entry, is_new] = compared_.try_emplace({first, second});
    if (is_new) {
        const auto& [first_kind, first_subquery] = *texts_[first];
        const auto& [second_kind, second_subquery] = *texts_[second];
        entry->second =
            first_kind == second_kind && is_same_subquery(first_subquery, second_subquery);
    }
    return entry->second;
}

StoredRun load_run(LockedProfile& profile, int64 run_id, Origins& origins) {
    StoredRun run;
    profile.runs().scan_id(run_id, [&](const Table::Row& row) {
        Options& options = run.arguments.options;
        run.arguments.query = row.text(runs::kQuery);
        options.nulls = null_rule_named(row.text(runs::kNulls));
        if (!row.is_null(runs::kMaxLhs)) {
            options.max_lhs = DatumGetInt32(row.value(runs::kMaxLhs));
        }
        run.columns = row.texts(runs::kColumns);
    });
    load_dependencies(profile.results(), run_id, origins, run);
    return run;
}

void store_run(Table& table, int64 run_id, const Profile& profile, const StoredRun& run,
               const Measurements& measurements) {
    const Options& options = run.arguments.options;
    NameData owner;
    namestrcpy(&owner, profile.owner.c_str());
    std::optional<Datum> max_lhs;
    if (options.max_lhs != SIZE_MAX) {
        max_lhs = Int32GetDatum(static_cast<int32>(options.max_lhs));
    }
    table.insert({Int64GetDatum(run_id), text_datum(profile.name), NameGetDatum(&owner),
                  text_datum(run.arguments.query), text_datum(name_of(options.nulls)), max_lhs,
                  TimestampTzGetDatum(measurements.started_at),
                  IntervalPGetDatum(&measurements.duration), text_array_datum(run.columns),
                  Int64GetDatum(measurements.row_count),
                  Int64GetDatum(static_cast<int64>(run.dependencies.size()))});
}

void store_results(Table& table, int64 run_id, const StoredRun& run, const Origins& origins) {
    assert(run.origins.size() == run.dependencies.size());
    NameDatums names(run.columns);
    for (std::size_t index = 0; index < run.dependencies.size(); ++index) {
        table.insert({Int64GetDatum(run_id), names.array(run.dependencies.lhs(index)),
                      names.name(run.dependencies.rhs(index)), origins.kind(run.origins[index]),
                      origins.subquery(run.origins[index])});
    }
}

void store_changes(Table& table, int64 run_id, const StoredRun& previous, const StoredRun& current,
                   const Origins& origins) {
    const Arguments& before = previous.arguments;
    const Arguments& now = current.arguments;
    if (before.options.nulls != now.options.nulls) {
        return;
    }
    const bool alike = before.query == now.query && before.options.max_lhs == now.options.max_lhs;
    const auto kind_in = [&](const StoredRun& run, std::optional<std::uint32_t> index) {
        return index ? std::optional(origins.kind(run.origins[*index])) : std::nullopt;
    };

    NameDatums previous_names(previous.columns);
    NameDatums current_names(current.columns);
    std::map<ChangeKind, Datum> labels;
    for (const Change& change :
         compare_runs(previous.for_comparison(), current.for_comparison(), alike)) {
        if (change.kind == ChangeKind::kMoved && change.previous && change.current &&
            origins.are_same(previous.origins[*change.previous],
                             current.origins[*change.current])) {
            continue;
        }
        if (!labels.contains(change.kind)) {
            labels[change.kind] = text_datum(name_of(change.kind));
        }
        const DependencyList& list = (change.current ? current : previous).dependencies;
        NameDatums& names = change.current ? current_names : previous_names;
        const std::uint32_t index = change.current.value_or(change.previous.value_or(0));
        table.insert({Int64GetDatum(run_id), names.array(list.lhs(index)),
                      names.name(list.rhs(index)), labels[change.kind],
                      kind_in(current, change.current), kind_in(previous, change.previous)});
    }
}

}  // namespace infine::pg
