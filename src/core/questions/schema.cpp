#include "core/questions/schema.h"

namespace infine {
namespace {

// What a B-tree entry has room for, with a margin.
constexpr std::size_t kLongestKey = 2000;
constexpr std::size_t kMostKeyColumns = 32;

void add_positions(std::vector<Position>& list, Positions more) {
    for (const Position position : more) {
        if (!has_position(list, position)) {
            list.push_back(position);
        }
    }
}

bool has_nulls(const Anatomy& anatomy, Positions key) {
    return std::ranges::any_of(key, [&](Position at) { return anatomy.facts[at].has_nulls; });
}

bool can_be_primary(const Anatomy& anatomy, const std::vector<Output>& outputs, Positions key) {
    std::size_t length = 0;
    for (const Position column : key) {
        length +=
            outputs[column].sort == ValueSort::kOther ? kLongestKey : anatomy.facts[column].longest;
    }
    return !key.empty() && key.size() <= kMostKeyColumns && length < kLongestKey &&
           !has_nulls(anatomy, key);
}

// The entity that owns all of the key, or has the rest as its own key. The grain can take any.
std::size_t parent_of(const Anatomy& anatomy, std::size_t child) {
    const Key& key = anatomy.entities[child].key.value();
    for (std::size_t index = child; index-- > 1;) {
        const Entity& entity = anatomy.entities[index];
        if (std::ranges::all_of(key, [&](Position column) {
                return has_position(entity.columns, column) ||
                       has_position(entity.key.value(), column);
            })) {
            return index;
        }
    }
    return 0;
}

}  // namespace

std::vector<NormalTable> normal_tables(const Anatomy& anatomy, const std::vector<Output>& outputs,
                                       NullRule nulls) {
    std::vector<NormalTable> tables;
    for (const Entity& entity : anatomy.entities) {
        const Key key = entity.key.value_or(Key());
        NormalTable table{std::nullopt, !can_be_primary(anatomy, outputs, key), key, key};
        add_positions(table.columns, entity.columns);
        if (!tables.empty() && !key.empty()) {
            table.parent = parent_of(anatomy, tables.size());
        }
        tables.push_back(std::move(table));
    }
    // Children come after their parents.
    for (std::size_t index = tables.size(); index-- > 1;) {
        NormalTable& table = tables[index];
        const Key& key = anatomy.entities[index].key.value();
        if (!table.parent) {
            continue;
        }
        NormalTable& parent = tables[*table.parent];
        // A NULL that is distinct determines nothing, so such rows differ by all that they lead to.
        if (nulls == NullRule::kDistinct && (has_nulls(anatomy, key) || table.identity != key)) {
            add_positions(table.identity, table.columns);
            table.has_surrogate = true;
            if (*table.parent > 0) {
                add_positions(parent.identity, table.identity);
            }
        }
        if (!table.has_surrogate) {
            add_positions(parent.columns, key);
        }
    }
    for (std::size_t index = 1; index < tables.size(); ++index) {
        if (!tables[index].has_surrogate || !tables[index].parent) {
            continue;
        }
        // The surrogate takes the key's place, unless the parent needs it for a key too.
        const std::size_t parent = *tables[index].parent;
        std::erase_if(tables[parent].columns, [&](Position column) {
            const auto is_in_key = [&](std::size_t of) {
                return has_position(anatomy.entities[of].key.value_or(Key()), column);
            };
            bool is_needed = is_in_key(parent);
            for (std::size_t other = 1; other < tables.size(); ++other) {
                is_needed |= tables[other].parent == parent && !tables[other].has_surrogate &&
                             is_in_key(other);
            }
            return is_in_key(index) && !is_needed;
        });
    }
    return tables;
}

}  // namespace infine
