#include "core/suspects/matching.h"

#include "core/relations/row_relation.h"

namespace infine {
namespace {

// A value that more groups have says too little of which is meant.
constexpr std::size_t kMostGroupsPerValue = 8;
// A group so small may be nothing but a mistyped key, if a far larger one is like it.
constexpr std::size_t kLargestStray = 4;
constexpr std::size_t kCostOfConfirmed = 3;
constexpr double kSureMove = 0.98;
constexpr double kLikelyMove = 0.8;

// The keys of all things as they are mended, and then as they were read.
ColumnPtr both_keys(const Determinant& determinant, const RepairState& repairs) {
    const SourceRows& things = repairs.things();
    std::vector<ColumnPtr> parts;
    for (const Position column : determinant.key) {
        parts.push_back(
            generate_column(2 * things.count, repairs.code_limit(column), [&](std::size_t at) {
                return at < things.count ? repairs.cell(column, Row(at))
                                         : things.columns[column]->codes[at - things.count];
            }));
    }
    return combined_column(2 * things.count, parts);
}

Membership by_key(const CodedColumn& keys, std::size_t count) {
    Membership membership{unfilled<Group>(count), keys.code_limit, Vec<bool>(count)};
    for_each_index(count,
                   [&](std::size_t thing) { membership.group_of[thing] = keys.codes[thing]; });
    return membership;
}

class Matcher {
  public:
    Matcher(const Determinant& determinant, NullRule nulls, Spelling& spelling,
            RepairState& repairs)
        : key_(determinant.key),
          spelling_(spelling),
          repairs_(repairs),
          keys_(both_keys(determinant, repairs)),
          membership_(by_key(*keys_, repairs.things().count)),
          members_(membership_.group_of, membership_.group_count) {
        for (const Dependent& dependent : determinant.dependents) {
            if (dependent.is_tight) {
                add_profile(dependent);
            }
        }
        has_null_group_ = nulls == NullRule::kEqual && is_one_thing(kNullCode);
    }

    Membership match() && {
        Vec<Finding> moves;
        InterruptThrottle throttle;
        for (Row thing = 0; thing < membership_.group_of.size(); ++thing) {
            throttle.advance(8 * profiles_.size());
            place(thing, moves);
        }
        for (Finding& move : moves) {
            repairs_.note(std::move(move));
        }
        return std::move(membership_);
    }

  private:
    struct Profile {
        const Dependent* dependent;
        // By group: its commonest value. kNoCode in a tie, and NULL if it has no value.
        Vec<Code> values;
        Buckets groups_by_value;
    };

    struct Match {
        Group group = kNoGroup;
        std::size_t cost = SIZE_MAX;
        bool is_tied = false;
    };

    void add_profile(const Dependent& dependent) {
        auto values = filled<Vec<Code>>(membership_.group_count, kNoCode);
        for_each_index(values.size(), [&](std::size_t group) {
            tally_.count(members_[Group(group)], repairs_.code_limit(dependent.column),
                         [&](Row thing) { return repairs_.cell(dependent.column, thing); });
            const auto [first, second] = tally_.leaders(dependent.fit.nulls_vote);
            values[group] =
                first.count > second.count ? first.code : (first.count == 0 ? kNullCode : kNoCode);
        });
        Buckets groups(values, repairs_.code_limit(dependent.column));
        profiles_.push_back({&dependent, std::move(values), std::move(groups)});
    }

    // Rows without a key are mostly unrelated, unless an outer join has padded them alike.
    bool is_one_thing(Group group) const {
        std::size_t differing = 0;
        for_each_index(members_[group].size(), [&](std::size_t at) {
            differing += conflicts(members_[group][at], group) > 0 ? 1 : 0;
        });
        return members_[group].size() > kLargestStray && 10 * differing <= members_[group].size();
    }

    bool is_gap(const Profile& profile, Code code) const {
        return code == kNullCode && !profile.dependent->fit.nulls_vote;
    }

    bool differs(const Profile& profile, Row thing, Group group) const {
        const Code code = repairs_.cell(profile.dependent->column, thing);
        return code != profile.values[group] && !is_gap(profile, code) &&
               !is_gap(profile, profile.values[group]);
    }

    std::size_t conflicts(Row thing, Group group) const {
        return std::ranges::count_if(
            profiles_, [&](const Profile& profile) { return differs(profile, thing, group); });
    }

    std::size_t key_changes(Row thing, Group group) const {
        std::size_t cost = 0;
        for (const Position column : key_) {
            if (repairs_.cell(column, thing) != repairs_.cell(column, members_[group][0])) {
                cost += repairs_.is_confirmed(column, thing) ? kCostOfConfirmed : 1;
            }
        }
        return cost;
    }

    Match best_other(Row thing, Group own) const {
        Match best;
        for (const Profile& profile : profiles_) {
            const Code code = repairs_.cell(profile.dependent->column, thing);
            const std::span<const Row> groups = profile.groups_by_value[code];
            for (const Group group : code == kNullCode || groups.size() > kMostGroupsPerValue
                                         ? std::span<const Row>()
                                         : groups) {
                if (group == own || group == kNullCode || group == best.group) {
                    continue;
                }
                const std::size_t cost = key_changes(thing, group) + conflicts(thing, group);
                const bool is_as_large =
                    cost == best.cost &&
                    members_[group].size() * kLargestStray > members_[best.group].size();
                if (cost < best.cost ||
                    (is_as_large &&
                     members_[group].size() >= kLargestStray * members_[best.group].size())) {
                    best = {group, cost, false};
                } else {
                    best.is_tied |= is_as_large;
                }
            }
        }
        return best;
    }

    // The row's columns that point to the group, those that identify it first.
    std::vector<Position> witnesses(Row thing, Group group, bool only_identifiers) const {
        std::vector<Position> columns;
        for (const Profile& profile : profiles_) {
            const Code code = repairs_.cell(profile.dependent->column, thing);
            if (code != kNullCode && code == profile.values[group] &&
                (profile.dependent->identifies || !only_identifiers)) {
                columns.insert(profile.dependent->identifies ? columns.begin() : columns.end(),
                               profile.dependent->column);
            }
        }
        return columns;
    }

    using Nearness = bool (Spelling::*)(Position, Code, Code);

    bool has_near_key(Row thing, Group group, Nearness are_near) const {
        return std::ranges::all_of(key_, [&](Position column) {
            const Code own = repairs_.cell(column, thing);
            const Code other = repairs_.cell(column, members_[group][0]);
            return own == other || own == kNullCode || (spelling_.*are_near)(column, own, other);
        });
    }

    // For a row that its own small group does not contradict.
    bool is_stray_of(Row thing, std::size_t own_size, Group group) const {
        constexpr std::size_t kEnoughWitnesses = 3;
        const std::size_t identifiers = witnesses(thing, group, true).size();
        const bool is_outnumbered =
            members_[group].size() >= (own_size == 1 ? 2 : kLargestStray * own_size);
        // What a join has looked up by the key says nothing of whether the key is right.
        std::vector<Position> agreeing = witnesses(thing, group, false);
        std::erase_if(agreeing, [&](Position column) {
            return !has_position(repairs_.things().own, column);
        });
        return is_outnumbered && !agreeing.empty() &&
               (identifiers >= kEnoughWitnesses ||
                (identifiers > 0 && has_near_key(thing, group, &Spelling::are_near)) ||
                (agreeing.size() > kEnoughWitnesses &&
                 has_near_key(thing, group, &Spelling::are_alike_in_words)));
    }

    // A finer rule has changed the key, though the row's own table bears out the one that it had.
    bool undo_mended_key(Row thing, Group mended, Vec<Finding>& moves) {
        const SourceRows& things = repairs_.things();
        const Group original = keys_->codes[things.count + thing];
        const auto objects = [&](const Profile& profile) {
            return has_position(things.own, profile.dependent->column) &&
                   differs(profile, thing, mended);
        };
        if (original == mended || original == kNullCode || members_[original].empty() ||
            conflicts(thing, original) > 0 || std::ranges::none_of(profiles_, objects)) {
            return false;
        }
        membership_.group_of[thing] = original;
        for (const Position column : key_) {
            moves.push_back({thing, column, things.columns[column]->codes[thing], 1, {}});
        }
        return true;
    }

    void place(Row thing, Vec<Finding>& moves) {
        const Group own = membership_.group_of[thing];
        const bool is_keyless = own == kNullCode && !has_null_group_;
        const std::size_t own_size = is_keyless ? 1 : members_[own].size();
        const std::size_t own_cost = is_keyless ? 0 : conflicts(thing, own);
        membership_.group_of[thing] = is_keyless ? kNoGroup : own;
        if (own_cost == 0 ? own_size > kLargestStray : undo_mended_key(thing, own, moves)) {
            return;
        }
        const Match other = best_other(thing, own);
        if (other.group == kNoGroup || other.is_tied ||
            other.cost > std::max<std::size_t>(1, (profiles_.size() + key_.size() + 1) / 3)) {
            return;
        }
        if (other.cost >= own_cost &&
            !(own_size <= kLargestStray && is_stray_of(thing, own_size, other.group))) {
            membership_.is_ambiguous[thing] = other.cost == own_cost;
            return;
        }
        membership_.group_of[thing] = other.group;
        const std::vector<Position> agreeing = witnesses(thing, other.group, false);
        const bool is_sure = agreeing.size() > 1 || members_[other.group].size() > kLargestStray;
        for (const Position column : key_) {
            if (const Code right = repairs_.cell(column, members_[other.group][0]);
                right != repairs_.cell(column, thing)) {
                moves.push_back(
                    {thing,
                     column,
                     right,
                     is_sure ? kSureMove : kLikelyMove,
                     {Reason::Sort::kOtherKey, key_, members_[other.group].size(), 0, agreeing}});
            }
        }
    }

    const Key& key_;
    Spelling& spelling_;
    RepairState& repairs_;
    ColumnPtr keys_;
    Membership membership_;
    Buckets members_;
    Tally tally_;
    std::vector<Profile> profiles_;
    bool has_null_group_ = false;
};

}  // namespace

Membership match_rows(const Determinant& determinant, NullRule nulls, Spelling& spelling,
                      RepairState& repairs) {
    return Matcher(determinant, nulls, spelling, repairs).match();
}

}  // namespace infine
