#include "core/questions/diagram.h"

#include <map>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

constexpr std::size_t kShownPerStep = 5;

struct Listing {
    std::vector<std::string> shown;
    std::size_t hidden = 0;
};

using Listings = std::map<Kind, Listing>;

std::string text_of(const Plan& plan, Positions lhs, Position rhs) {
    std::string text = lhs.empty() ? "{}" : "";
    for (std::size_t index = 0; index < lhs.size(); ++index) {
        text += index == 0 ? "" : ", ";
        text += plan.outputs[lhs[index]].name;
    }
    return text + " -> " + plan.outputs[rhs].name;
}

std::vector<Listings> list_by_step(const Plan& plan, const Ranking& ranking) {
    std::vector<Listings> listings(plan.steps.size());
    std::vector<std::size_t> seen(plan.steps.size());
    for_each_index(ranking.ratings.size(), [&](std::size_t at) {
        const Rating& rating = ranking.ratings[at];
        if (!rating.provenance) {
            return;
        }
        Listing& listing = listings[rating.provenance->step][rating.provenance->kind];
        if (seen[rating.provenance->step]++ < kShownPerStep) {
            listing.shown.push_back(text_of(plan, ranking.dependencies.lhs(rating.index),
                                            ranking.dependencies.rhs(rating.index)));
        } else {
            ++listing.hidden;
        }
    });
    return listings;
}

Box box_of(Kind kind, const Listing& listing, std::size_t step) {
    Box box{{std::string(name_of(kind))}, kind, step};
    box.lines.insert(box.lines.end(), listing.shown.begin(), listing.shown.end());
    if (listing.hidden > 0) {
        box.lines.push_back("and " + std::to_string(listing.hidden) + " more");
    }
    return box;
}

}  // namespace

Diagram draw(const Plan& plan, const Ranking& ranking,
             const std::function<std::vector<std::string>(StepId)>& describe) {
    const std::vector<Listings> listings = list_by_step(plan, ranking);
    Diagram diagram;
    const std::function<void(StepId, std::optional<std::size_t>)> add =
        [&](StepId id, std::optional<std::size_t> parent) {
            const std::size_t index = diagram.size();
            Box step{describe(id), std::nullopt, parent};
            step.lines.emplace(step.lines.begin(), name_of(plan.steps[id].op));
            diagram.push_back(std::move(step));
            for (const auto& [kind, listing] : listings[id]) {
                diagram.push_back(box_of(kind, listing, index));
            }
            for (const StepId input : plan.steps[id].inputs) {
                add(input, index);
            }
        };
    add(plan.root, std::nullopt);
    return diagram;
}

}  // namespace infine
