// Draws a query's steps as a tree, with the best dependencies that start at each step.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/questions/rank.h"

namespace infine {

struct Box {
    // The lines are plain text, which each format has to escape.
    std::vector<std::string> lines;
    // A box of dependencies has a kind, and the box of a step has none.
    std::optional<Kind> kind;
    // The parent of a step's box is the box of the step above. The parent of a box of dependencies
    // is the box of the step where they start.
    std::optional<std::size_t> parent;
};

using Diagram = std::vector<Box>;

// `describe` gives the lines of a step's sub-query.
Diagram draw(const Plan& plan, const Ranking& ranking,
             const std::function<std::vector<std::string>(StepId)>& describe);

std::string as_mermaid(const Diagram& diagram);
std::string as_dot(const Diagram& diagram);

}  // namespace infine
