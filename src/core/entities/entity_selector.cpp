#include "core/entities/entity_selector.h"

#include <cmath>

#include "core/entities/level.h"

namespace infine {
namespace {

// Beyond the bits that it takes to pick the column.
constexpr double kColumnMargin = 4;
// A key that hardly repeats on its level saves nothing, and its next repeat may well disagree.
constexpr std::uint64_t kEnoughRepeats = 16;
constexpr std::uint64_t kThingsPerRepeat = 5;
constexpr double kNearlyAsManyValues = 1.1;

}  // namespace

double EntitySelector::least_bits(std::size_t key_size) const {
    return least_bits_for(key_size, sheet_.width());
}

bool EntitySelector::carries_entity(const Accepted& entity, Position column) const {
    const Key& key = entity.candidate->key;
    return entity.bits[column] >= least_bits(key.size()) &&
           std::ranges::none_of(key, [&](Position own) { return sheet_.are_copies(own, column); });
}

const RowRelationPtr& EntitySelector::level_of(Accepted& entity) {
    if (entity.level == nullptr) {
        std::vector<Position> determined = tree_.all_outputs();
        std::erase_if(determined, [&](Position at) { return !entity.candidate->determines(at); });
        entity.level = level_of_key(sheet_, entity.candidate->key, determined);
    }
    return entity.level;
}

const RowRelationPtr& EntitySelector::level_of(StepId step) {
    RowRelationPtr& level = step_levels_[step];
    if (level == nullptr) {
        const ColumnList columns = columns_from(tree_, sheet_, step);
        const bool is_distinct = sheet_.rows()->context().nulls == NullRule::kEqual &&
                                 sheet_.rows()->find_repeats(sheet_.workspace(), columns).empty();
        level = is_distinct ? sheet_.rows() : level_of_values(sheet_.rows(), columns);
    }
    return level;
}

void EntitySelector::judge(const std::vector<Candidate>& candidates) {
    std::vector<const Candidate*> order;
    for (const Candidate& candidate : candidates) {
        order.push_back(&candidate);
    }
    std::ranges::sort(order, [&](const Candidate* a, const Candidate* b) {
        const auto rank = [](const Candidate* of) {
            return std::pair(of->pairs, of->sources.empty());
        };
        return rank(a) != rank(b) ? rank(a) < rank(b) : sheet_.is_better_key(a->key, b->key);
    });
    accepted_.clear();
    for (const Candidate* candidate : order) {
        check_for_interrupts();
        const auto is_twin = [&](const Accepted& known) {
            return known.candidate->is_equivalent_to(*candidate);
        };
        const auto is_original = [&](const Candidate& rival) {
            return is_variant_of(rival, *candidate);
        };
        if (std::ranges::any_of(accepted_, is_twin) ||
            std::ranges::any_of(candidates, is_original)) {
            continue;
        }
        Accepted entity = weigh_evidence(*candidate);
        if (std::ranges::none_of(tree_.all_outputs(),
                                 [&](Position column) { return carries_entity(entity, column); })) {
            continue;
        }
        // A key that is nearly unique is no entity below the grain, but may well be the grain.
        if (!is_nearly_unique(*candidate)) {
            accepted_.push_back(std::move(entity));
        } else if (candidate->key.size() == 1) {
            sheet_.prefer_as_key(candidate->key[0]);
        }
    }
}

Accepted EntitySelector::weigh_evidence(const Candidate& candidate) {
    Accepted entity{&candidate, std::vector<double>(sheet_.width()), nullptr};
    for (Position rhs = 0; rhs < sheet_.width(); ++rhs) {
        if (!candidate.determines(rhs) || has_position(candidate.key, rhs) ||
            sheet_.is_constant(rhs)) {
            continue;
        }
        const bool is_given = std::ranges::any_of(candidate.sources, [&](const SourceKey& source) {
            return tree_.column_of(source.step, rhs) != kNoColumn;
        });
        const double bits = bits_for(candidate, rhs, is_given);
        if (is_given) {
            entity.bits[rhs] = std::max(bits, least_bits(candidate.key.size()));
        } else if (bits >= kColumnMargin + std::log2(double(sheet_.width()))) {
            entity.bits[rhs] = bits;
        }
    }
    return entity;
}

double EntitySelector::bits_for(const Candidate& candidate, Position rhs, bool is_given) {
    const ColumnList key = sheet_.ids(candidate.key);
    std::vector<Position> outputs = candidate.key;
    outputs.push_back(rhs);
    std::vector<const Candidate*> asked;
    double least = INFINITY;
    const auto ask = [&](const RowRelationPtr& level) {
        const Evidence found = evidence_for(sheet_.workspace(), *level, key, sheet_.id(rhs));
        const bool repeats =
            found.repeats >= std::min(kEnoughRepeats, found.things / kThingsPerRepeat);
        least = std::min(least, repeats || is_nearly_unique(candidate) ? found.bits : 0);
    };
    for (auto finer = accepted_.rbegin(); finer != accepted_.rend(); ++finer) {
        const Candidate& above = *finer->candidate;
        // A level above one that has been asked only repeats its things.
        const auto is_below = [&](const Candidate* other) { return above.determines(other->key); };
        if (above.determines(outputs) && std::ranges::none_of(asked, is_below) &&
            !outranks(candidate, above)) {
            asked.push_back(&above);
            ask(level_of(*finer));
        }
    }
    const StepId step = is_given ? tree_.plan().root : lowest_carrier(tree_, outputs);
    if (asked.empty() || (least > 0 && step != tree_.plan().root)) {
        ask(level_of(step));
    }
    return least;
}

bool EntitySelector::are_nearly_equivalent(Position first, Position second) const {
    const auto [fewer, more] = std::minmax(sheet_.facts(first).values, sheet_.facts(second).values);
    const double most = kNearlyAsManyValues * double(fewer) + 1;
    return double(more) <= most &&
           double(sheet_.count_values(*sheet_.partition(Key{first, second}))) <= most;
}

// Of two keys that nearly determine each other, such as a customer and the name that is shipped to,
// the real one is that which more columns agree with exactly, or else the more like an identifier.
bool EntitySelector::outranks(const Candidate& rival, const Candidate& candidate) const {
    const auto merits = [&](const Candidate& of) {
        return std::tuple(!of.sources.empty(), of.equivalents, -sheet_.cost(of.key));
    };
    return rival.key.size() == 1 && candidate.key.size() == 1 &&
           merits(rival) > merits(candidate) &&
           are_nearly_equivalent(rival.key[0], candidate.key[0]);
}

// Whether the candidate is outranked, and explains nothing that its rival does not.
bool EntitySelector::is_variant_of(const Candidate& rival, const Candidate& candidate) const {
    if (!candidate.sources.empty() || rival.determines(candidate.key) ||
        !outranks(rival, candidate)) {
        return false;
    }
    return std::ranges::all_of(tree_.all_outputs(), [&](Position column) {
        return !candidate.determines(column) || rival.determines(column) ||
               are_nearly_equivalent(rival.key[0], column);
    });
}

}  // namespace infine
