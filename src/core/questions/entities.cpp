#include "core/questions/entities.h"

#include <cmath>

#include "core/entities/grain.h"
#include "core/entities/owners.h"
#include "core/provenance/rule_tester.h"
#include "core/provenance/tracer.h"
#include "core/relations/violation_counter.h"

namespace infine {
namespace {

void add_composites(const PlanIndex& tree, ProfiledTable& sheet, EntitySelector& selector,
                    std::vector<Candidate>& candidates) {
    const Owners owners = choose_owners(selector, sheet, {});
    std::vector<Candidate> composites;
    const auto search = [&](Accepted* entity) {
        std::vector<Position> columns = sheet.varying_columns();
        std::erase_if(columns, [&](Position column) {
            return owners[column] != entity &&
                   !(entity != nullptr && has_position(entity->candidate->key, column));
        });
        if (columns.size() > 2) {
            const RowRelationPtr& level = entity != nullptr ? selector.level_of(*entity)
                                                            : selector.level_of(tree.plan().root);
            std::ranges::move(
                composite_candidates(sheet, level, columns, candidates, selector.least_bits(2)),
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

// The keys of entities stand for the columns that are equivalent to them.
std::optional<Grain> choose_grain(ProfiledTable& sheet, EntitySelector& selector,
                                  const std::vector<SourceKey>& sources) {
    for (const Accepted* owner : choose_owners(selector, sheet, {})) {
        if (owner != nullptr && owner->candidate->key.size() == 1) {
            sheet.prefer_as_key(owner->candidate->key[0]);
        }
    }
    return find_grain(sheet, sources, sheet.varying_columns());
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

    // The query may show a column that is joined to the source's key in its place.
    std::optional<StepId> in_source(const Entity& entity, const SourceKey& source) {
        std::vector<Position> own = entity.columns;
        std::erase_if(own,
                      [&](Position at) { return tree_.column_of(source.step, at) == kNoColumn; });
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

std::vector<Entity> entities_below_grain(ProfiledTable& sheet, EntitySelector& selector,
                                         const Owners& owners, Locator& locator) {
    std::vector<Entity> entities;
    for (const Accepted& accepted : selector.accepted()) {
        const Candidate& candidate = *accepted.candidate;
        Entity entity{.key = candidate.key};
        for (Position column = 0; column < sheet.width(); ++column) {
            if (owners[column] == &accepted) {
                entity.columns.push_back(column);
                entity.error = std::max(entity.error, share(candidate.deleted[column].value(),
                                                            sheet.whole().row_count()));
                entity.evidence =
                    std::max(entity.evidence, std::ceil(10 * accepted.bits[column]) / 10);
            }
        }
        if (!entity.columns.empty()) {
            entity.rows = sheet.whole().count_values(candidate.key, candidate.values);
            const auto home = candidate.sources.empty()
                                  ? std::nullopt
                                  : locator.in_source(entity, candidate.sources[0]);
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
    ProfiledTable sheet(query.workspace, view.rows->rows_or_sample(), view.columns,
                        query.plan.outputs, max_error,
                        view.rows->is_in_memory() ? nullptr : view.rows);
    const std::uint64_t row_count = sheet.whole().row_count();
    const std::vector<SourceKey> sources = source_keys(query);
    prefer_source_keys(sheet, sources);
    std::vector<Candidate> candidates = simple_candidates(query, sheet, sources);
    EntitySelector selector(query.tree, sheet);
    selector.judge(candidates);
    add_composites(query.tree, sheet, selector, candidates);

    Entity grain{.key = std::nullopt, .rows = row_count};
    if (const std::optional<Grain> found = choose_grain(sheet, selector, sources)) {
        grain = {found->key,
                 {},
                 found->values,
                 share(row_count - found->values, row_count),
                 found->bits};
    }
    const Key fixed = grain.key.value_or(Key());
    const Owners owners = choose_owners(selector, sheet, fixed);
    EntityModel model{.entities = {}, .row_count = row_count, .facts = {}};
    Entity constants{.key = Key(), .rows = 1};
    for (Position column = 0; column < sheet.width(); ++column) {
        model.facts.push_back(sheet.facts(column));
        if (owners[column] != nullptr || has_position(fixed, column)) {
            continue;
        }
        if (sheet.is_nearly_constant(column) && grain.key != Key()) {
            constants.columns.push_back(column);
            constants.error = std::max(
                constants.error, share(sheet.exceptions_to_constant(column).value(), row_count));
        } else {
            grain.columns.push_back(column);
        }
    }
    Locator locator(query);
    grain.step = locator.of_grain(grain);
    model.entities = entities_below_grain(sheet, selector, owners, locator);
    model.entities.insert(model.entities.begin(), std::move(grain));
    if (!constants.columns.empty()) {
        constants.step = locator.of(constants);
        model.entities.push_back(std::move(constants));
    }
    return model;
}

}  // namespace infine
