#include "core/questions/changes.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "core/runtime/interrupts.h"
#include "core/search/set_indexes.h"

namespace infine {
namespace {

constexpr Position kNotShared = UINT16_MAX;

// Restricts a run to the shared columns. The dependencies that remain are the minimal ones there.
class RestrictedRun {
  public:
    RestrictedRun(const Run& run, const std::vector<std::string>& shared, std::size_t max_lhs)
        : run_(run), max_lhs_(max_lhs), index_(shared.size()) {
        std::unordered_map<std::string_view, Position> position_of;
        for (std::size_t position = 0; position < shared.size(); ++position) {
            position_of.emplace(shared[position], Position(position));
        }
        for (const std::string& name : run.columns) {
            const auto found = position_of.find(name);
            positions_.push_back(found == position_of.end() ? kNotShared : found->second);
        }
        for_each([&](std::uint32_t at, Positions lhs, Position rhs) { index_.add(lhs, rhs, at); });
    }

    // Calls visit(index in the run, lhs, rhs), with the positions of the shared columns.
    template <typename Visit>
    void for_each(Visit visit) const {
        std::vector<Position> lhs;
        InterruptThrottle throttle;
        for (std::uint32_t index = 0; index < run_.dependencies.size(); ++index) {
            throttle.advance(16);
            lhs.clear();
            for (const Position position : run_.dependencies.lhs(index)) {
                lhs.push_back(positions_[position]);
            }
            std::ranges::sort(lhs);
            const Position rhs = positions_[run_.dependencies.rhs(index)];
            if (lhs.size() <= max_lhs_ && rhs != kNotShared &&
                (lhs.empty() || lhs.back() != kNotShared)) {
                visit(index, Positions(lhs), rhs);
            }
        }
    }

    std::optional<std::uint32_t> implying(Positions lhs, Position rhs) {
        return index_.find_generalization(lhs, rhs);
    }

  private:
    const Run& run_;
    std::size_t max_lhs_;
    std::vector<Position> positions_;
    SubsetIndex index_;
};

}  // namespace

std::string_view name_of(ChangeKind kind) {
    constexpr auto kNames =
        std::to_array<std::string_view>({"broken", "subsumed", "appeared", "uncovered", "moved"});
    return kNames.at(static_cast<std::size_t>(kind));
}

Vec<Change> compare_runs(const Run& previous, const Run& current, bool alike) {
    std::vector<std::string> shared = current.columns;
    std::erase_if(shared, [&](const std::string& name) {
        return std::ranges::find(previous.columns, name) == previous.columns.end();
    });
    const std::size_t max_lhs = std::min(previous.max_lhs, current.max_lhs);
    RestrictedRun before(previous, shared, max_lhs);
    RestrictedRun now(current, shared, max_lhs);

    Vec<Change> changes;
    const auto report = [&](Change change) {
        make_room(changes, 1);
        changes.push_back(change);
    };
    before.for_each([&](std::uint32_t index, Positions lhs, Position rhs) {
        const std::optional<std::uint32_t> cause = now.implying(lhs, rhs);
        if (!cause || current.dependencies.lhs(*cause).size() < lhs.size()) {
            report({cause ? ChangeKind::kSubsumed : ChangeKind::kBroken, index, std::nullopt});
        } else if (alike && previous.provenance[index] != current.provenance[*cause]) {
            report({ChangeKind::kMoved, index, cause});
        }
    });
    now.for_each([&](std::uint32_t index, Positions lhs, Position rhs) {
        const std::optional<std::uint32_t> cause = before.implying(lhs, rhs);
        if (!cause || previous.dependencies.lhs(*cause).size() < lhs.size()) {
            report({cause ? ChangeKind::kUncovered : ChangeKind::kAppeared, std::nullopt, index});
        }
    });
    return changes;
}

}  // namespace infine
