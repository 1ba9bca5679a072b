#include "core/profiles/spelling.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "core/suspects/near_spellings.h"

namespace infine {
namespace {

std::size_t distance_by_definition(const std::string& first, const std::string& second) {
    std::vector table(first.size() + 1, std::vector<std::size_t>(second.size() + 1));
    for (std::size_t i = 0; i <= first.size(); ++i) {
        for (std::size_t j = 0; j <= second.size(); ++j) {
            table[i][j] =
                i == 0 || j == 0
                    ? i + j
                    : std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                                table[i - 1][j - 1] + (first[i - 1] != second[j - 1] ? 1 : 0)});
            if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1]) {
                table[i][j] = std::min(table[i][j], table[i - 2][j - 2] + 1);
            }
        }
    }
    return table[first.size()][second.size()];
}

std::string random_text(std::mt19937& random, std::size_t longest) {
    std::string text(random() % (longest + 1), ' ');
    for (char& byte : text) {
        byte = char('a' + random() % 3);
    }
    return text;
}

TEST(Spelling, EditDistanceAgreesWithItsDefinition) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 20000; ++trial) {
        const std::string first = random_text(random, 8);
        const std::string second = random_text(random, 8);
        const std::size_t most = random() % 5;
        ASSERT_EQ(edit_distance(first, second, most),
                  std::min(most + 1, distance_by_definition(first, second)))
            << first << ' ' << second << ' ' << most;
    }
}

TEST(Spelling, EveryRareTextOneEditFromACommonOneIsFound) {
    std::mt19937 random(2);
    std::set<std::string> distinct;
    while (distinct.size() < 600) {
        distinct.insert(random_text(random, 7));
    }
    Vec<CountedText> texts;
    for (const std::string& text : distinct) {
        texts.push_back({text, random() % 20 == 0 ? 9U : 1U});
    }
    std::set<std::string_view> expected;
    for (const CountedText& rare : texts) {
        for (const CountedText& common : texts) {
            if (rare.rows < common.rows &&
                distance_by_definition(std::string(rare.text), std::string(common.text)) == 1) {
                expected.insert(rare.text);
            }
        }
    }
    std::set<std::string_view> found;
    for (const NearSpelling& near : find_near_spellings(texts, true)) {
        found.insert(near.rare.text);
    }
    EXPECT_GT(expected.size(), 100U);
    EXPECT_EQ(found, expected);
}

TEST(Spelling, OnlyUtf8HasUnseenCharactersBeyondAscii) {
    EXPECT_EQ(without_stray_blanks(" a\u00A0 b\u200B\r\n", true), "a b");
    EXPECT_EQ(without_stray_blanks("a\u00A0b", false), "a\u00A0b");
    EXPECT_EQ(folded_text("\u00C9COLE \u0416\u0141", true), "\u00E9cole \u0436\u0142");
    EXPECT_EQ(without_export_damage("O''Neil &amp; Caf\u00C3\u00A9", true), "O'Neil & Caf\u00E9");
}

TEST(Spelling, DatesAndNumbersAreReadOnlyWhereTheyAreOne) {
    EXPECT_EQ(parse_day("2000-01-31 10:00"), 30);
    EXPECT_EQ(parse_day("31.01.2000"), 30);
    EXPECT_EQ(parse_number("+1.5"), 1.5);
    for (const char* text : {"", "-", "nan", "infinity", "1.2.3", "1,5", "2000-13-13", "12/5"}) {
        EXPECT_EQ(parse_day(text), std::nullopt) << text;
        EXPECT_EQ(parse_number(text), std::nullopt) << text;
    }
}

}  // namespace
}  // namespace infine
