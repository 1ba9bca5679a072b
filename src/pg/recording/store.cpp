#include "pg/recording/store.h"

#include <map>

#include "pg/values/name_datums.h"

namespace infine::pg {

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
