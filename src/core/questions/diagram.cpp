#include "core/questions/diagram.h"

#include <array>
#include <map>
#include <string_view>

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

std::string colour_of(const Box& box) {
    constexpr auto kColours =
        std::to_array<std::string_view>({"#dbe9f6", "#d9f0d3", "#c7eae5", "#f0f4c3", "#fee8c8",
                                         "#fbd5d5", "#e7dcf0", "#fde0ef", "#e0e0e0"});
    return std::string(box.kind ? kColours.at(static_cast<std::size_t>(*box.kind)) : "#ffffff");
}

std::string node(std::size_t index) {
    return "n" + std::to_string(index + 1);
}

// In every server encoding a byte below 128 is that ASCII character, so escaping goes byte by byte.
bool is_control(unsigned char byte) {
    return byte < ' ' || byte == '\x7f';
}

// Mermaid reads HTML, Markdown, formulas and directives even inside quotes.
std::string mermaid_text(const std::string& text) {
    constexpr std::string_view kSpecial = "!\"#$%&*/:;<>?@[\\]^`{|}~";
    std::string escaped;
    for (const unsigned char byte : text) {
        if (is_control(byte) || kSpecial.find(char(byte)) != std::string_view::npos) {
            escaped += '#' + std::to_string(is_control(byte) ? ' ' : byte) + ';';
        } else {
            escaped += char(byte);
        }
    }
    return escaped;
}

// Graphviz reads entities and backslash escapes inside quotes.
std::string dot_text(const std::string& text) {
    std::string escaped;
    for (const unsigned char byte : text) {
        if (byte == '&') {
            escaped += "&amp;";
        } else {
            escaped += byte == '"' || byte == '\\' ? "\\" : "";
            escaped += is_control(byte) ? ' ' : char(byte);
        }
    }
    return escaped;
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

std::string as_mermaid(const Diagram& diagram) {
    std::string text = "flowchart BT\n";
    for (std::size_t index = 0; index < diagram.size(); ++index) {
        const Box& box = diagram[index];
        text += "    " + node(index) + (box.kind ? "(\"" : "[\"");
        for (std::size_t line = 0; line < box.lines.size(); ++line) {
            text += (line == 0 ? "" : "<br/>") + mermaid_text(box.lines[line]);
        }
        text += box.kind ? "\")\n" : "\"]\n";
        text += "    style " + node(index) + " fill:" + colour_of(box) + ",color:#000000\n";
        if (box.parent) {
            text +=
                "    " + node(index) + (box.kind ? " -.- " : " --> ") + node(*box.parent) + '\n';
        }
    }
    return text;
}

std::string as_dot(const Diagram& diagram) {
    std::string text =
        "digraph infine {\n    rankdir=BT;\n    node [shape=box, fontname=Helvetica, "
        "fontsize=11];\n";
    for (std::size_t index = 0; index < diagram.size(); ++index) {
        const Box& box = diagram[index];
        text += "    " + node(index) + " [label=\"";
        for (std::size_t line = 0; line < box.lines.size(); ++line) {
            text += dot_text(box.lines[line]) + (line == 0 ? "\\n" : "\\l");
        }
        text += box.kind ? R"(", style="rounded,filled")" : R"(", style=filled)";
        text += ", fillcolor=\"" + colour_of(box) + "\"];\n";
        if (box.parent) {
            text += "    " + node(index) + " -> " + node(*box.parent) +
                    (box.kind ? " [style=dotted, arrowhead=none];\n" : ";\n");
        }
    }
    return text + "}\n";
}

}  // namespace infine
