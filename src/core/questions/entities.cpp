#include "core/questions/entities.h"

#include <cmath>

#include "core/entities/grain.h"
#include "core/entities/owners.h"
#include "core/entities/stray_rows.h"
#include "core/profiles/constants.h"
#include "core/provenance/rule_tester.h"
#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"

namespace infine {
namespace {

void add_composites(const PlanIndex& tree, ProfiledTable& table, EntitySelector& selector,
                    std::vector<Candidate>& candidates) {
    const Owners owners = choose_owners(selector, table, {});
    std::vector<Candidate> composites;
    const auto search = [&](Accepted* entity) {
        std::vector<Position> columns = table.varying_columns();
        std::erase_if(columns, [&](Position column) {
            return owners[column] != entity &&
                   !(entity != nullptr && has_position(entity->candidate->key, column));
        });
        if (columns.size() > 2) {
            const RowRelationPtr& projection = entity != nullptr
                                                   ? selector.projection_of(*entity)
                                                   : selector.projection_of(tree.plan().root);
            std::ranges::move(composite_candidates(table, projection, columns, candidates),
                              std::back_inserter(composites));
        }
    };
    search(nullptr);
    for (Accepted& entity : selector.accepted()) {
        search(&entity);
    }
    if (!composites.empty()) {
        std::ranges::move(composites, std::back_inserter(candidates));
        selector.judge(candidates);
    }
}

// A key that has the name of a province needs the province's country too. It may be unique without
// that, but only until two provinces of one name have towns of one name.
Key with_qualifiers(const ProfiledTable& table, EntitySelector& selector, const Owners& owners,
                    Key key, const std::function<bool(Position)>& is_determined) {
    for (const Accepted& entity : selector.accepted()) {
        const Key& whole = entity.candidate->key;
        const auto adds_no_group = [&](Position column) {
            return has_position(key, column) ||
                   (is_determined(column) && !table.profile(column).has_nulls);
        };
        if (whole.size() == 1 || std::ranges::count(owners, &entity) == 0 ||
            !std::ranges::all_of(whole, adds_no_group)) {
            continue;
        }
        if (const auto part = naming_part(table, whole);
            part && part->size() < key.size() && std::ranges::includes(key, *part)) {
            Key united;
            std::ranges::set_union(key, whole, std::back_inserter(united));
            key = std::move(united);
        }
    }
    return key;
}

// The keys of entities stand for the columns that are equivalent to them.
std::optional<Grain> choose_grain(ProfiledTable& table, EntitySelector& selector,
                                  const Owners& owners, const std::vector<SourceKey>& sources) {
    for (const Accepted& entity : selector.accepted()) {
        if (std::ranges::count(owners, &entity) > 0) {
            table.prefer_as_key(entity.candidate->key);
        }
    }
    std::optional<Grain> grain = find_grain(table, sources, table.varying_columns());
    const auto is_stated = [&](const SourceKey& source) { return source.outputs == grain->key; };
    if (grain && grain->values == table.whole().row_count() &&
        std::ranges::none_of(sources, is_stated)) {
        grain->key =
            with_qualifiers(table, selector, owners, grain->key, [](Position) { return true; });
    }
    return grain;
}

// A sample would miscount the repeats.
std::vector<NearKey> near_keys_of(const ProfiledTable& table) {
    std::vector<NearKey> keys;
    for (const Position column : table.varying_columns()) {
        const ColumnProfile& profile = table.profile(column);
        const std::uint64_t repeats = table.row_count() - profile.values;
        if (!table.whole().is_sampled() && profile.key_score >= key_score_of(kBitsOfSerial) &&
            !profile.has_nulls && repeats > 0 &&
            share(repeats, table.row_count()) <= kMostRepeatsOfKey) {
            keys.push_back({column, repeats});
        }
    }
    return keys;
}

// Finds the step where an entity's dependencies start.
class Locator {
  public:
    explicit Locator(QueryContext& query) : query_(query), tree_(query.tree) {}

    StepId of_grain(const Entity& grain) {
        return grain.key ? start_of({*grain.key}) : tree_.plan().root;
    }

    // The lowest step from which all of them hold.
    StepId of(const Entity& entity) {
        std::optional<StepId> common;
        for (const Position column : entity.columns) {
            const StepId start = start_of({entity.key.value(), column});
            common = common ? lowest_above(*common, start) : start;
        }
        return common.value();
    }

    // Returns the step in or below a source where the entity starts, if the source has its columns.
    // In the place of one of them, the query may show the column that it is joined to.
    std::optional<StepId> in_source(const Entity& entity, const SourceKey& source) {
        const ColumnList joined = all_join_columns(tree_);
        std::vector<Position> own;
        for (const Position column : entity.columns) {
            const auto is_joined = [&](ColumnId id) { return contains(joined, id); };
            if (tree_.column_of(source.step, column) != kNoColumn) {
                own.push_back(column);
            } else if (std::ranges::none_of(tree_.plan().outputs[column].stands_for, is_joined) &&
                       !is_computed_from(source.step, tree_.plan().outputs[column].stands_for[0])) {
                return std::nullopt;
            }
        }
        if (own.empty()) {
            return std::nullopt;
        }
        for (StepId id = source.step;;) {
            const std::span<const StepId> inputs = inputs_to_trace(tree_.step(id));
            const auto next = std::ranges::find_if(
                inputs, [&](StepId input) { return all_hold_on(input, source.columns, own); });
            if (next == inputs.end()) {
                return id;
            }
            id = *next;
        }
    }

  private:
    bool is_computed_from(StepId step, ColumnId column) const {
        const Column& described = tree_.plan().columns[column];
        return described.is_movable && std::ranges::all_of(described.operands, [&](ColumnId id) {
                   return tree_.carries(step, id);
               });
    }

    StepId start_of(const Rule& rule) {
        if (tree_.step(tree_.plan().root).inputs.empty()) {
            return tree_.plan().root;
        }
        RuleTester tester(query_, rule);
        return tester.holds_on(tree_.plan().root) ? tester.start()
                                                  : lowest_carrier(tree_, rule.outputs());
    }

    StepId lowest_above(StepId first, StepId second) const {
        StepId lowest = tree_.plan().root;
        for (StepId id = 0; id < tree_.plan().steps.size(); ++id) {
            if (tree_.includes(id, first) && tree_.includes(id, second) &&
                tree_.includes(lowest, id)) {
                lowest = id;
            }
        }
        return lowest;
    }

    bool all_hold_on(StepId id, Columns key, Positions outputs) {
        if (!tree_.carries_outputs(id, outputs) ||
            !std::ranges::all_of(key, [&](ColumnId column) { return tree_.carries(id, column); })) {
            return false;
        }
        const ColumnList determined = tree_.columns_of(id, outputs);
        ColumnList needed(key.begin(), key.end());
        add_each_once(needed, determined);
        try {
            const StepRelationPtr rows = query_.loader.load(id, needed);
            return std::ranges::all_of(determined, [&](ColumnId rhs) {
                return is_proved(query_.workspace, *rows, key, rhs);
            });
        } catch (const RowError&) {
            return false;
        }
    }

    QueryContext& query_;
    const PlanIndex& tree_;
};

std::vector<Entity> entities_below_grain(ProfiledTable& table, EntitySelector& selector,
                                         const Owners& owners, Locator& locator) {
    std::vector<Entity> entities;
    for (const Accepted& accepted : selector.accepted()) {
        const Candidate& candidate = *accepted.candidate;
        Entity entity{.key = candidate.key};
        for (Position column = 0; column < table.width(); ++column) {
            if (owners[column] == &accepted) {
                entity.columns.push_back(column);
                entity.error = std::max(entity.error, share(candidate.deleted[column].value(),
                                                            table.whole().row_count()));
                entity.evidence =
                    std::max(entity.evidence, std::ceil(10 * accepted.bits[column]) / 10);
            }
        }
        if (!entity.columns.empty()) {
            entity.rows = table.whole().count_values(candidate.key, candidate.values);
            std::optional<StepId> home;
            for (const SourceKey& source : candidate.sources) {
                home = home ? home : locator.in_source(entity, source);
            }
            entity.step = home ? *home : locator.of(entity);
            entities.push_back(std::move(entity));
        }
    }
    std::ranges::stable_sort(entities, std::greater{}, &Entity::rows);
    return entities;
}

}  // namespace

EntityModel find_entities(QueryContext& query, double max_error) {
    const LoadedResult view =
        load_result_with(query.tree, query.loader, all_join_columns(query.tree));
    query.progress.step = query.plan.root;
    ProfiledTable table(query.workspace, view.rows->rows_or_sample(), view.columns,
                        query.plan.outputs, max_error,
                        view.rows->is_in_memory() ? nullptr : view.rows);
    const std::uint64_t row_count = table.whole().row_count();
    const std::vector<SourceKey> sources = source_keys(query);
    prefer_source_keys(table, sources);
    const StrayRows stray = find_stray_rows(table);
    std::vector<Candidate> candidates = simple_candidates(query, table, sources);
    Flaws flaws{.blank_rows = stray.blank,
                .header_rows = stray.headers,
                .near_keys = near_keys_of(table),
                .variants = find_variants(table, candidates)};
    EntitySelector selector(query.tree, table);
    selector.judge(candidates);
    add_composites(query.tree, table, selector, candidates);

    const Owners first_owners = choose_owners(selector, table, {});
    const std::optional<Grain> found = choose_grain(table, selector, first_owners, sources);
    for (Candidate& candidate : candidates) {
        if (candidate.key.size() > 1 && candidate.sources.empty()) {
            candidate.key =
                with_qualifiers(table, selector, first_owners, candidate.key,
                                [&](Position at) { return candidate.deleted[at] == 0U; });
        }
    }

    Entity grain{.key = std::nullopt, .rows = row_count};
    if (found) {
        grain = {found->key,
                 {},
                 found->values,
                 share(row_count - found->values, row_count),
                 found->bits};
    } else {
        flaws.differs_only_in_measures = !has_duplicate_rows(table);
        if (stray.others != nullptr) {
            ProfiledTable others(query.workspace, stray.others, view.columns, query.plan.outputs,
                                 0);
            prefer_source_keys(others, sources);
            const std::optional<Grain> rest = find_grain(others, sources, others.varying_columns());
            flaws.key_of_other_rows =
                rest && !rest->key.empty() ? std::optional(rest->key) : std::nullopt;
        }
    }
    const Key fixed = grain.key.value_or(Key());
    const Owners owners = choose_owners(selector, table, fixed);
    EntityModel model{.entities = {}, .row_count = row_count, .flaws = std::move(flaws)};
    Entity constants{.key = Key(), .rows = 1};
    for (Position column = 0; column < table.width(); ++column) {
        if (owners[column] != nullptr || has_position(fixed, column)) {
            continue;
        }
        if (table.is_nearly_constant(column) && grain.key != Key()) {
            constants.columns.push_back(column);
            constants.error = std::max(
                constants.error, share(table.exceptions_to_constant(column).value(), row_count));
        } else {
            grain.columns.push_back(column);
        }
    }
    Locator locator(query);
    grain.step = locator.of_grain(grain);
    model.entities = entities_below_grain(table, selector, owners, locator);
    model.entities.insert(model.entities.begin(), std::move(grain));
    if (!constants.columns.empty()) {
        constants.step = locator.of(constants);
        model.entities.push_back(std::move(constants));
    }
    return model;
}

}  // namespace infine
