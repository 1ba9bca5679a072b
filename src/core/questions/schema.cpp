// Turns an entity model into tables whose join restores the result without loss.
//
// First, each entity gets a table with its key and its columns, and an earlier table gets the
// foreign key. A key that cannot be a primary key gets a surrogate. Second, a table drops the
// columns that it can reach through a foreign key. Third, from the last table to the first, a
// column whose values are equal but not identical within one key (as 1.0 and 1.00 are) moves to the
// referring table. Columns move only to earlier tables, so one pass suffices.
#include "core/questions/schema.h"

#include <cassert>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

void add_positions(std::vector<Position>& list, Positions more) {
    for (const Position position : more) {
        if (!has_position(list, position)) {
            list.push_back(position);
        }
    }
}

// Whether each column of `key` is among the entity's columns or in the entity's own key.
bool has_columns(const Entity& entity, Positions key) {
    return std::ranges::all_of(key, [&](Position column) {
        return has_position(entity.columns, column) || has_position(entity.key.value(), column);
    });
}

// Returns the nearest earlier entity that contains the key, or else the grain, which is entity 0.
std::size_t referrer_of(const EntityModel& model, std::size_t referred) {
    for (std::size_t index = referred; index-- > 1;) {
        if (has_columns(model.entities[index], model.entities[referred].key.value())) {
            return index;
        }
    }
    return 0;
}

class TableLayout {
  public:
    TableLayout(const EntityModel& model, StorageChecks& checks)
        : model_(model), checks_(checks), owners_(referring_entities(model)) {}

    std::vector<NormalTable> tables() && {
        for (std::size_t index = 0; index < owners_.size(); ++index) {
            check_for_interrupts();
            add_table(index);
        }
        // A surrogate or another table's foreign key takes the place of the key in its owner.
        for (std::size_t index = 1; index < tables_.size(); ++index) {
            if (const std::optional<std::size_t> owner = owners_[index]) {
                remove_unless_in_keys(*owner, tables_[index].key);
            }
        }
        // A column only moves to an earlier table, and is checked again there.
        for (std::size_t index = tables_.size(); index-- > 1;) {
            check_for_interrupts();
            move_varying_columns(index);
        }
        return std::move(tables_);
    }

  private:
    void add_table(std::size_t index) {
        const Entity& entity = model_.entities[index];
        NormalTable table{entity.key.value_or(Key())};
        const bool has_nulls =
            std::ranges::any_of(table.key, [&](Position at) { return checks_.has_nulls(at); });
        table.is_optional = index > 0 && has_nulls;
        table.has_surrogate =
            table.key.empty() || (index == 0 && has_nulls) || !checks_.can_be_indexed(table.key);
        table.columns = table.key;
        add_positions(table.columns, entity.columns);
        if (const std::optional<std::size_t> owner = owners_[index]) {
            assert(*owner < index);
            table.referrer = *owner > 0 && can_refer(tables_[*owner], table.key) ? *owner : 0;
            if (!table.has_surrogate) {
                add_positions(tables_[*table.referrer].columns, table.key);
            }
        }
        tables_.push_back(std::move(table));
    }

    // Whether every row of the result reaches its own value of the key through this table.
    bool can_refer(const NormalTable& table, Positions key) {
        return std::ranges::all_of(key, [&](Position at) { return checks_.keeps_equality(at); }) &&
               (!table.is_optional || checks_.non_null_where_key_is_null(table.key, key).empty());
    }

    bool refers_to(std::size_t index, const NormalTable& other) const {
        return other.is_stored && other.referrer == index;
    }

    void remove_unless_in_keys(std::size_t index, Positions columns) {
        std::erase_if(tables_[index].columns, [&](Position column) {
            return has_position(columns, column) && !has_position(tables_[index].key, column) &&
                   std::ranges::none_of(tables_, [&](const NormalTable& other) {
                       return refers_to(index, other) && !other.has_surrogate &&
                              has_position(other.key, column);
                   });
        });
    }

    std::vector<Position> read_from(std::size_t index) const {
        std::vector<Position> columns = tables_[index].columns;
        std::erase_if(columns,
                      [&](Position column) { return table_storing(tables_, column) != index; });
        return columns;
    }

    void move_varying_columns(std::size_t index) {
        NormalTable& table = tables_[index];
        NormalTable& finer = tables_[table.referrer.value_or(0)];
        table.varying = checks_.varying_within(table.key, read_from(index));
        add_positions(finer.columns, table.varying);
        remove_unless_in_keys(index, table.varying);
        const bool has_lost_all =
            table.columns == table.key && !model_.entities[index].columns.empty() &&
            std::ranges::none_of(tables_,
                                 [&](const NormalTable& other) { return refers_to(index, other); });
        if (has_lost_all) {
            add_positions(finer.columns, read_from(index));
            table.columns.clear();
            table.is_stored = false;
        } else if (table.is_optional) {
            table.set_without_key = checks_.non_null_where_key_is_null(table.key, read_from(index));
        }
    }

    const EntityModel& model_;
    StorageChecks& checks_;
    std::vector<std::optional<std::size_t>> owners_;
    std::vector<NormalTable> tables_;
};

}  // namespace

EntityModel with_referrers_first(EntityModel model) {
    std::vector<Entity>& entities = model.entities;
    for (auto next = entities.begin() + 1; next < entities.end(); ++next) {
        const auto is_ready = [&](const Entity& entity) {
            check_for_interrupts();
            const Key& key = entity.key.value();
            return !key.empty() && std::none_of(next, entities.end(), [&](const Entity& other) {
                return &other != &entity && has_columns(other, key);
            });
        };
        if (const auto ready = std::find_if(next, entities.end(), is_ready);
            ready != entities.end()) {
            std::rotate(next, ready, ready + 1);
        }
    }
    return model;
}

std::vector<std::optional<std::size_t>> referring_entities(const EntityModel& model) {
    std::vector<std::optional<std::size_t>> referrers(model.entities.size());
    for (std::size_t index = 1; index < referrers.size(); ++index) {
        if (!model.entities[index].key.value().empty()) {
            referrers[index] = referrer_of(model, index);
        }
    }
    return referrers;
}

std::vector<NormalTable> normal_tables(const EntityModel& model, StorageChecks& checks) {
    return TableLayout(model, checks).tables();
}

std::size_t table_storing(const std::vector<NormalTable>& tables, Position column) {
    const auto has_it = [&](const NormalTable& table) {
        return has_position(table.columns, column);
    };
    return std::ranges::find_if(tables, has_it) - tables.begin();
}

}  // namespace infine
