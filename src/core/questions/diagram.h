// A view's steps as a tree, with the best dependencies that start at each.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/questions/rank.h"

namespace infine {

struct Box {
    // Plain text, which a format has to escape.
    std::vector<std::string> lines;
    // Set for a box of dependencies, and not for a step.
    std::optional<Kind> kind;
    // An index into the boxes: the step above, or the one where the dependencies start.
    std::optional<std::size_t> parent;
};

using Diagram = std::vector<Box>;

// `describe` gives the lines of a step's sub-query.
Diagram draw(const Plan& plan, const Ranking& ranking,
             const std::function<std::vector<std::string>(StepId)>& describe);

std::string as_mermaid(const Diagram& diagram);
std::string as_dot(const Diagram& diagram);

}  // namespace infine
