// A diagram as Mermaid or Graphviz text. In every server encoding, a byte below 128 is that ASCII
// character, so escaping can go byte by byte.
#include <array>
#include <string_view>

#include "core/questions/diagram.h"

namespace infine {
namespace {

std::string colour_of(const Box& box) {
    constexpr auto kColours =
        std::to_array<std::string_view>({"#dbe9f6", "#d9f0d3", "#c7eae5", "#f0f4c3", "#fee8c8",
                                         "#fbd5d5", "#e7dcf0", "#fde0ef", "#e0e0e0"});
    return std::string(box.kind ? kColours.at(static_cast<std::size_t>(*box.kind)) : "#ffffff");
}

std::string node(std::size_t index) {
    return "n" + std::to_string(index + 1);
}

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
