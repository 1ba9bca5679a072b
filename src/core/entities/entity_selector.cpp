#include "core/entities/entity_selector.h"

#include <cmath>

#include "core/profiles/constants.h"

namespace infine {

// A time that follows from other times is computed from them, as a month is from a date. So is a
// lone measure that follows from several times, as a delay does.
bool EntitySelector::is_computed_from_times(const Accepted& entity, Position column) const {
    const Key& key = entity.candidate->key;
    const auto is_time = [&](Position at) { return table_.profile(at).role == ColumnRole::kTime; };
    if (!entity.candidate->sources.empty() || !std::ranges::all_of(key, is_time)) {
        return false;
    }
    const auto is_another = [&](Position at) {
        return at != column && entity.is_real[at] && !is_time(at);
    };
    return is_time(column) || (key.size() > 1 && !table_.may_be_key(column) &&
                               std::ranges::none_of(tree_.all_outputs(), is_another));
}

bool EntitySelector::carries_entity(const Accepted& entity, Position column) const {
    const auto is_copy = [&](Position own) { return table_.are_copies(own, column); };
    return entity.is_real[column] && !is_computed_from_times(entity, column) &&
           std::ranges::none_of(entity.candidate->key, is_copy);
}

const RowRelationPtr& EntitySelector::projection_of(Accepted& entity) {
    if (entity.projection == nullptr) {
        std::vector<Position> determined = tree_.all_outputs();
        std::erase_if(determined, [&](Position at) { return !entity.candidate->determines(at); });
        entity.projection = projection_by_key(table_, entity.candidate->key, determined);
    }
    return entity.projection;
}

const RowRelationPtr& EntitySelector::projection_of(StepId step) {
    RowRelationPtr& projection = step_projections_[step];
    if (projection == nullptr) {
        const ColumnList columns = columns_from(tree_, table_, step);
        const bool is_distinct = table_.rows()->context().nulls == NullRule::kEqual &&
                                 table_.rows()->find_repeats(table_.workspace(), columns).empty();
        projection = is_distinct ? table_.rows() : distinct_projection(table_.rows(), columns);
    }
    return projection;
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
        return rank(a) != rank(b) ? rank(a) < rank(b) : table_.is_better_key(a->key, b->key);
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
            // A time from which others are computed stands for them in the grain.
            const auto is_computed = [&](Position column) {
                return entity.is_real[column] && is_computed_from_times(entity, column);
            };
            if (candidate->key.size() == 1 &&
                std::ranges::any_of(tree_.all_outputs(), is_computed)) {
                table_.prefer_as_key(candidate->key);
            }
            continue;
        }
        // A key that is nearly unique is no entity below the grain, but may well be the grain.
        if (!is_nearly_unique(*candidate)) {
            accepted_.push_back(std::move(entity));
        } else if (candidate->key.size() == 1) {
            table_.prefer_as_key(candidate->key);
        }
    }
}

// The key of a source needs no evidence for that source's columns. Nor does it for the columns of a
// join above the source, as long as it still identifies the rows of that join.
bool EntitySelector::is_given_by_query(const Candidate& candidate, Position rhs) {
    const auto has_rhs = [&](const SourceKey& source) {
        return tree_.column_of(source.step, rhs) != kNoColumn;
    };
    if (candidate.sources.empty() || std::ranges::any_of(candidate.sources, has_rhs)) {
        return !candidate.sources.empty();
    }
    Key outputs = candidate.key;
    outputs.push_back(rhs);
    const StepId step = lowest_carrier(tree_, outputs);
    return step != tree_.plan().root &&
           projection_of(step)->partition(table_.workspace(), table_.ids(candidate.key))->empty();
}

Accepted EntitySelector::weigh_evidence(const Candidate& candidate) {
    Accepted entity{&candidate, Vec<double>(table_.width()), Vec<bool>(table_.width()), nullptr};
    GroupsByProjection groups;
    for (Position rhs = 0; rhs < table_.width(); ++rhs) {
        if (!candidate.determines(rhs) || has_position(candidate.key, rhs) ||
            table_.is_constant(rhs)) {
            continue;
        }
        const bool is_given = is_given_by_query(candidate, rhs);
        const double bits = bits_for(candidate, rhs, is_given, groups);
        if (is_given) {
            entity.bits[rhs] = std::max(bits, table_.selector().least_bits(candidate.key.size()));
        } else if (bits >= kMarginBitsOfColumn + std::log2(double(table_.width()))) {
            entity.bits[rhs] = bits;
        }
        entity.is_real[rhs] = table_.selector().is_real(candidate.key, {.bits = entity.bits[rhs]});
    }
    return entity;
}

double EntitySelector::bits_for(const Candidate& candidate, Position rhs, bool is_given,
                                GroupsByProjection& groups) {
    std::vector<Position> outputs = candidate.key;
    outputs.push_back(rhs);
    std::vector<const Candidate*> asked;
    double least = INFINITY;
    const auto ask = [&](const RowRelationPtr& projection) {
        const Fit found =
            groups.try_emplace(projection.get(), table_, *projection, candidate.key)
                .first->second.fit(projection->column(table_.workspace(), table_.id(rhs)));
        const bool repeats =
            found.repeats >= std::min(kEnoughRepeats, projection->row_count() / kRowsPerRepeat);
        least = std::min(least, repeats || is_nearly_unique(candidate) ? found.bits : 0);
    };
    for (auto finer = accepted_.rbegin(); finer != accepted_.rend(); ++finer) {
        const Candidate& above = *finer->candidate;
        // A projection above one that has been asked only repeats its things.
        const auto is_below = [&](const Candidate* other) { return above.determines(other->key); };
        if (above.determines(outputs) && std::ranges::none_of(asked, is_below) &&
            !outranks(candidate, above)) {
            asked.push_back(&above);
            ask(projection_of(*finer));
        }
    }
    const StepId step = is_given ? tree_.plan().root : lowest_carrier(tree_, outputs);
    if (asked.empty() || (least > 0 && step != tree_.plan().root)) {
        ask(projection_of(step));
    }
    return least;
}

bool EntitySelector::are_nearly_equivalent(Position first, Position second) const {
    const auto [fewer, more] =
        std::minmax(table_.profile(first).values, table_.profile(second).values);
    const double most = kNearlyAsManyValues * double(fewer) + 1;
    return double(more) <= most &&
           double(table_.count_values(*table_.partition(Key{first, second}))) <= most;
}

// Of two keys that nearly determine each other, such as a customer and the name that is shipped to,
// the real one is that which more columns agree with exactly, or else the more like an identifier.
bool EntitySelector::outranks(const Candidate& rival, const Candidate& candidate) const {
    const auto merits = [&](const Candidate& of) {
        return std::tuple(!of.sources.empty(), of.equivalents, -table_.cost(of.key));
    };
    return rival.key.size() == 1 && candidate.key.size() == 1 &&
           merits(rival) > merits(candidate) &&
           are_nearly_equivalent(rival.key[0], candidate.key[0]);
}

// A variant is outranked, and explains nothing that its rival does not. The rival must have columns
// of its own, or be an identifier or a number of which the variant is a name.
bool EntitySelector::is_variant_of(const Candidate& rival, const Candidate& candidate) const {
    if (!candidate.sources.empty() || rival.determines(candidate.key) ||
        !outranks(rival, candidate)) {
        return false;
    }
    const std::vector<Position> outputs = tree_.all_outputs();
    const auto is_of_rival = [&](Position column) {
        return rival.determines(column) && column != rival.key[0] && !table_.is_constant(column);
    };
    const auto is_explained = [&](Position column) {
        return !candidate.determines(column) || rival.determines(column) ||
               are_nearly_equivalent(rival.key[0], column);
    };
    const ColumnProfile& of_rival = table_.profile(rival.key[0]);
    const ColumnProfile& own = table_.profile(candidate.key[0]);
    const bool has_identifier =
        (of_rival.role == ColumnRole::kIdentifier && own.role != ColumnRole::kIdentifier) ||
        (of_rival.usual_type == UsualType::kInteger && own.usual_type != UsualType::kInteger);
    return (has_identifier || std::ranges::any_of(outputs, is_of_rival)) &&
           std::ranges::all_of(outputs, is_explained);
}

}  // namespace infine
