// infine_diagram draws the steps and their best dependencies as Mermaid or Graphviz text.
#include "core/questions/diagram.h"

#include "pg/call/call.h"
#include "pg/call/sql_function.h"
#include "pg/values/unicode.h"

namespace infine::pg {
namespace {

struct DiagramArgument {
    enum Index : std::uint8_t { kQuery, kFormat, kNulls, kMaxLhs };
};

constexpr std::size_t kLineBytes = 44;
constexpr std::size_t kMaxLines = 4;

// A long sub-query loses its middle lines, because the text that its own step adds comes last.
std::vector<std::string> wrapped(std::string_view text) {
    std::vector<std::string> lines;
    while (!text.empty()) {
        check_for_interrupts();
        std::size_t size = clipped_size(text, kLineBytes);
        const std::size_t space = text.rfind(' ', size);
        if (size == 0 || size == text.size()) {
            size = text.size();
        } else if (space != std::string_view::npos && space > 0) {
            size = space;
        }
        lines.emplace_back(text.substr(0, size));
        text.remove_prefix(size + (text.substr(size).starts_with(' ') ? 1 : 0));
        if (lines.size() > kMaxLines) {
            lines.erase(lines.begin() + 1);
            lines[1] = "...";
        }
    }
    return lines;
}

std::string picture(FunctionCallInfo fcinfo) {
    Arguments arguments =
        read_query_and_nulls(fcinfo, DiagramArgument::kQuery, DiagramArgument::kNulls);
    arguments.options.max_lhs = max_lhs_argument(fcinfo, DiagramArgument::kMaxLhs);
    const bool is_mermaid = choice_argument(fcinfo, DiagramArgument::kFormat, "format",
                                            {"mermaid", "dot"}) == "mermaid";
    Call call(arguments);
    const Ranking ranking = call.rank(0);
    call.close();
    const Diagram diagram =
        draw(call.plan(), ranking, [&](StepId step) { return wrapped(call.display(step)); });
    return is_mermaid ? as_mermaid(diagram) : as_dot(diagram);
}

}  // namespace

INFINE_SQL_FUNCTION(infine_diagram, picture)

}  // namespace infine::pg
