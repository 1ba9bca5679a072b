#include "pg/report/picture.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

#include "core/runtime/interrupts.h"
#include "pg/backend/postgres.h"

namespace infine::pg {
namespace {

// These sizes are in pixels. style.css sets a fixed-width font of 12 pixels.
constexpr double kCellWidth = 7.3;
constexpr int kLineHeight = 17;
constexpr int kInset = 9;
constexpr int kGap = 20;
constexpr int kGutter = 34;
constexpr int kWidePage = 960;
constexpr int kNarrowPage = 340;
constexpr int kWidestCard = 440;
constexpr int kMaxColumns = 4;
constexpr int kIndent = 26;
constexpr int kMaxTotalIndent = 110;
constexpr int kArrowLength = 7;

using Text = std::u32string;

// Returns the display width in character cells. An unknown font may give any non-ASCII character
// some width, so each counts at least 1.
std::size_t display_width(std::u32string_view text) {
    std::size_t cells = 0;
    for (const char32_t character : text) {
        std::array<unsigned char, 8> bytes{};
        unicode_to_utf8(character, bytes.data());
        cells +=
            std::max(1, pg_encoding_dsplen(PG_UTF8, reinterpret_cast<const char*>(bytes.data())));
    }
    return cells;
}

std::vector<Text> wrap_text(const std::string& whole, std::size_t cells, std::size_t max_lines) {
    Text text = characters_of(whole);
    std::ranges::replace_if(
        text, [](char32_t character) { return character < ' '; }, ' ');
    std::vector<Text> lines;
    for (std::u32string_view rest = text; !rest.empty();) {
        check_for_interrupts();
        std::size_t size = std::min(cells, rest.size());
        while (display_width(rest.substr(0, size)) > cells) {
            --size;
        }
        if (size < rest.size() && lines.size() + 1 == max_lines) {
            lines.push_back(Text(rest.substr(0, size - 1)) + U"\u2026");
            break;
        }
        const std::size_t space = size < rest.size() ? rest.rfind(' ', size) : size;
        size = space == Text::npos || space == 0 ? size : space;
        lines.emplace_back(rest.substr(0, size));
        rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(' ', size)));
    }
    return lines;
}

int count_columns(const Card& card) {
    int columns = card.main_child.empty() ? 1 : count_columns(card.main_child[0]);
    for (const Card& branch : card.branches) {
        columns = std::max(columns, 1 + count_columns(branch));
    }
    return columns;
}

// Places the cards from the root down. Branches stand in the next column, or if there is no room
// for columns, are indented below their card.
class Canvas {
  public:
    Canvas(const Card& root, Flow flow, int page_width) : flow_(flow), width_(page_width) {
        const int columns = count_columns(root);
        if (page_width == kWidePage && columns <= kMaxColumns) {
            column_width_ = std::min(kWidestCard, (page_width + kGutter) / columns - kGutter);
            width_ = columns * (column_width_ + kGutter) - kGutter;
        }
        indent_ = std::min(kIndent, (page_width - kNarrowPage + kMaxTotalIndent) / columns);
        place(root, 0, 0);
    }

    Markup picture(const char* style, const std::string& description) const {
        Markup content;
        for (const std::vector<Point>& link : links_) {
            content += drawn(link);
        }
        for (const Frame& frame : frames_) {
            content += drawn(frame);
        }
        return Markup::part("picture", {{"style", style},
                                        {"width", width_ + 2},
                                        {"height", height_ + 2},
                                        {"description", description},
                                        {"content", content}});
    }

  private:
    struct Point {
        int x;
        int y;
    };

    struct Line {
        const char* style;
        Text text;
        // If this is set, the line stands at the right end of the line before.
        bool is_beside = false;
    };

    struct Frame {
        const char* style;
        Point corner;
        int width;
        int height;
        std::vector<Line> lines;
    };

    Frame frame_for(const Card& card, Point corner) const {
        const int width = column_width_ > 0 ? column_width_ : width_ - corner.x;
        const auto cells = std::size_t((width - 2 * kInset) / kCellWidth);
        Frame frame{card.style, corner, width, 0, {}};
        for (Text& line : wrap_text(card.title, cells, 3)) {
            frame.lines.push_back({"title", std::move(line)});
        }
        const bool has_room = frame.lines.size() == 1 &&
                              display_width(frame.lines[0].text) + card.count.size() + 2 <= cells;
        frame.lines.push_back({"count", characters_of(card.count), has_room});
        for (const auto& [style, text, max_lines] : card.paragraphs) {
            for (Text& line : wrap_text(text, cells, max_lines)) {
                frame.lines.push_back({style, std::move(line)});
            }
        }
        frame.height = 2 * kInset + kLineHeight * (int(frame.lines.size()) - (has_room ? 1 : 0));
        return frame;
    }

    // Places the card and its descendants, and returns their lowest edge.
    int place(const Card& card, int x, int y) {
        assert(card.main_child.size() <= 1);
        frames_.push_back(frame_for(card, {x, y}));
        const int right = x + frames_.back().width;
        const int edge = y + frames_.back().height;
        const int trunk = x + std::max(1, indent_ / 3);
        constexpr int kAnchor = kInset + kLineHeight / 2;
        int bottom = edge;
        int next = column_width_ > 0 ? y : edge + kGap;
        for (const Card& branch : card.branches) {
            if (column_width_ > 0) {
                const int bend = right + kGutter / 2;
                links_.push_back({{right, y + kAnchor},
                                  {bend, y + kAnchor},
                                  {bend, next + kAnchor},
                                  {right + kGutter, next + kAnchor}});
            } else {
                links_.push_back(
                    {{trunk, edge}, {trunk, next + kAnchor}, {x + indent_, next + kAnchor}});
            }
            next = place(branch, column_width_ > 0 ? right + kGutter : x + indent_, next);
            bottom = std::max(bottom, next);
            next += kGap;
        }
        for (const Card& main_child : card.main_child) {
            const int line = column_width_ > 0 ? x + kGutter : trunk;
            links_.push_back({{line, edge}, {line, bottom + kGap}});
            bottom = place(main_child, x, bottom + kGap);
        }
        height_ = std::max(height_, bottom);
        return bottom;
    }

    int shown_y(int y) const { return flow_ == Flow::kFromRoot ? y : height_ - y; }

    Markup drawn(std::vector<Point> link) const {
        assert(link.size() >= 2);
        if (flow_ == Flow::kToRoot) {
            std::ranges::reverse(link);
        }
        const auto listed = [&](const std::vector<Point>& points) {
            std::string text;
            for (const auto [x, y] : points) {
                text += std::to_string(x) + "," + std::to_string(shown_y(y)) + " ";
            }
            return text;
        };
        const Point tip = link.back();
        const Point before = link[link.size() - 2];
        const Point back{kArrowLength * std::clamp(before.x - tip.x, -1, 1),
                         kArrowLength * std::clamp(before.y - tip.y, -1, 1)};
        const Point base{tip.x + back.x, tip.y + back.y};
        return Markup::part("link",
                            {{"line", listed(link)},
                             {"head", listed({tip,
                                              {base.x + back.y / 2, base.y + back.x / 2},
                                              {base.x - back.y / 2, base.y - back.x / 2}})}});
    }

    Markup drawn(const Frame& frame) const {
        const int top = std::min(shown_y(frame.corner.y), shown_y(frame.corner.y + frame.height));
        Markup lines;
        int baseline = top + kInset - 4;
        for (const auto& [style, text, is_beside] : frame.lines) {
            const int length = int(std::floor(kCellWidth * double(display_width(text))));
            baseline += is_beside ? 0 : kLineHeight;
            const int x = frame.corner.x + (is_beside ? frame.width - kInset - length : kInset);
            lines += Markup::part(
                "line",
                {{"style", style}, {"x", x}, {"y", baseline}, {"length", length}, {"text", text}});
        }
        return Markup::part("card", {{"style", frame.style},
                                     {"x", frame.corner.x},
                                     {"y", top},
                                     {"width", frame.width},
                                     {"height", frame.height},
                                     {"lines", lines}});
    }

    Flow flow_;
    int width_;
    int height_ = 0;
    // The width is 0 if branches are indented instead of being set in columns.
    int column_width_ = 0;
    int indent_ = 0;
    std::vector<Frame> frames_;
    std::vector<std::vector<Point>> links_;
};

}  // namespace

Markup draw_cards(const Card& root, Flow flow, const std::string& description) {
    Markup both = Canvas(root, flow, kWidePage).picture("wide", description);
    both += Canvas(root, flow, kNarrowPage).picture("narrow", description);
    return both;
}

}  // namespace infine::pg
