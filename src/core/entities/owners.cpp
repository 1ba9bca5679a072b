#include "core/entities/owners.h"

namespace infine {
namespace {

using Entities = std::vector<const Accepted*>;

// Returns whether one has to know the column to find the entity's row.
bool relies_on(const Owners& owners, const Accepted* entity, Position column) {
    Entities reached{entity};
    for (std::size_t next = 0; next < reached.size(); ++next) {
        for (const Position own : reached[next]->candidate->key) {
            if (own == column) {
                return true;
            }
            if (owners[own] != nullptr && std::ranges::count(reached, owners[own]) == 0) {
                reached.push_back(owners[own]);
            }
        }
    }
    return false;
}

// Of the entities that determine the column, the best is the one whose key the most others
// determine, because those then still lead to the column.
const Accepted* best_owner(const Entities& entities, const Owners& owners, Position column) {
    Entities claimants = entities;
    std::erase_if(claimants, [&](const Accepted* entity) { return entity->bits[column] == 0; });
    const Accepted* best = nullptr;
    std::pair<std::ptrdiff_t, std::int64_t> best_merit;
    for (const Accepted* entity : claimants) {
        check_for_interrupts();
        const auto is_above = [&](const Accepted* other) {
            return other->candidate->determines(entity->candidate->key);
        };
        const std::pair merit{std::ranges::count_if(claimants, is_above),
                              -std::int64_t(entity->candidate->values)};
        if ((best == nullptr || merit > best_merit) && !relies_on(owners, entity, column)) {
            best = entity;
            best_merit = merit;
        }
    }
    return best;
}

}  // namespace

Owners choose_owners(EntitySelector& selector, const ProfiledTable& table, Positions fixed) {
    Entities entities;
    for (const Accepted& entity : selector.accepted()) {
        entities.push_back(&entity);
    }
    // The worst keys choose first, so that it is a good one which stays with the grain to end a
    // cycle.
    std::vector<Position> columns = table.varying_columns();
    std::ranges::reverse(columns);
    for (;;) {
        Owners owners(table.width());
        for (const Position column : columns) {
            owners[column] =
                has_position(fixed, column) ? nullptr : best_owner(entities, owners, column);
        }
        const auto is_empty = [&](const Accepted* entity) {
            return std::ranges::none_of(columns, [&](Position column) {
                return owners[column] == entity && selector.carries_entity(*entity, column);
            });
        };
        // The coarsest goes first, as its columns may return to carry a finer one.
        const auto empty = std::find_if(entities.rbegin(), entities.rend(), is_empty);
        if (empty == entities.rend()) {
            return owners;
        }
        entities.erase(std::next(empty).base());
    }
}

}  // namespace infine
