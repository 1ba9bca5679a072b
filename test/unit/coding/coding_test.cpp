#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <random>
#include <string>
#include <variant>
#include <vector>

#include "code_integers.h"
#include "core/coding/table_coder.h"
#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"

namespace infine {
namespace {

using testing::ElementsAre;

using Null = std::monostate;
using Value = std::variant<Null, Word, std::string>;
using Values = std::vector<Value>;
using Random = std::mt19937_64;

CodedTable code(const Values& values, double expected_rows = 0, bool keep_dictionary = true) {
    TableCoder coder({keep_dictionary}, expected_rows);
    ValueBatch batch;
    std::size_t rows = 0;
    for (const Value& value : values) {
        if (const auto* word = std::get_if<Word>(&value)) {
            batch.set_word(rows, *word);
        } else if (const auto* bytes = std::get_if<std::string>(&value)) {
            batch.set_bytes(rows, *bytes);
        } else {
            batch.set_null(rows);
        }
        if (++rows == kBatchRows) {
            coder.append({&batch, 1}, std::exchange(rows, 0));
        }
    }
    coder.append({&batch, 1}, rows);
    return std::move(coder).finish();
}

std::map<Value, Code> number_in_order(const Values& values) {
    std::map<Value, Code> codes{{Null{}, kNullCode}};
    for (const Value& value : values) {
        codes.emplace(value, codes.size());
    }
    return codes;
}

std::string few_letters(Random& random, std::size_t size) {
    std::string text(size, '\0');
    std::ranges::generate(text, [&] { return "\0\1\xff"[random() % 3]; });
    return text;
}

// Each shape takes the dictionaries down another path: window, table, or a move between them.
const std::vector<std::function<Value(Random&, Word row)>> kShapes{
    [](Random&, Word row) { return row / 3 * 4; },
    [](Random&, Word row) { return 1000 - row; },
    [](Random&, Word row) { return row % 2 == 0 ? row : -row; },
    [](Random& random, Word) { return random() % 30000; },
    [](Random& random, Word) { return random() % 9000 << 40; },
    [](Random& random, Word row) { return random() % 3000 == 0 ? random() : row; },
    [](Random& random, Word) { return Word{INT64_MAX} - random() % 5000; },
    [](Random& random, Word) { return Word{INT64_MAX} + 1 + random() % 5000; },
    [](Random& random, Word) { return Word{INT64_MAX} - 2500 + random() % 5000; },
    [](Random& random, Word) { return few_letters(random, random() % 13); },
    [](Random& random, Word) { return std::string(random() % 700, 'x') + few_letters(random, 2); },
    [](Random& random, Word row) {
        return row % 2 == 0 ? Value(~(random() % 4000)) : few_letters(random, random() % 11);
    },
};

Values generate(std::size_t shape, Random& random) {
    Values values(std::size_t{1} << random() % 15);
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (random() % 500 != 0) {
            values[row] = kShapes[shape](random, row);
        }
    }
    return values;
}

void expect_coded_in_order(const Values& values, const CodedColumn& column) {
    const std::map<Value, Code> expected = number_in_order(values);
    ASSERT_EQ(column.codes.size(), values.size());
    for (std::size_t row = 0; row < values.size(); ++row) {
        ASSERT_EQ(column.codes[row], expected.at(values[row])) << "row " << row;
    }
    EXPECT_EQ(column.code_limit, expected.size());
    EXPECT_EQ(column.has_nulls, std::ranges::count(values, Value{}) > 0);
}

Values distinct_strings(std::size_t count) {
    Values values;
    while (values.size() < count) {
        values.emplace_back("a long string " + std::to_string(values.size()));
    }
    return values;
}

TEST(Coding, NumbersValuesAsTheyFirstAppear) {
    const std::vector<std::optional<std::int64_t>> values{7, std::nullopt, -7, 7, 0};
    const auto column = code_integers(values);
    EXPECT_THAT(listed(column->codes), ElementsAre(1, kNullCode, 2, 1, 3));
    EXPECT_EQ(column->code_limit, 4U);
    EXPECT_TRUE(column->has_nulls);
}

TEST(Coding, TellsTheEmptyStringFromNullAndFromZeroBytes) {
    const Values values{"", Null{}, std::string(1, '\0'), std::string(7, '\0'),
                        std::string(8, '\0')};
    EXPECT_THAT(listed(code(values).columns[0]->codes), ElementsAre(1, kNullCode, 2, 3, 4));
}

TEST(Coding, AgreesWithAnOrderedMap) {
    for (std::size_t seed = 0; seed < 8 * kShapes.size(); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Values values = generate(seed % kShapes.size(), random);
        const auto expected_rows = static_cast<double>(random() % (4 * values.size()));
        expect_coded_in_order(values, *code(values, expected_rows).columns[0]);
    }
}

TEST(Coding, MatchesTheCodesOfEqualValues) {
    for (std::size_t seed = 0; seed < 4 * kShapes.size(); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Values from = generate(seed % kShapes.size(), random);
        const Values to = generate(seed % kShapes.size(), random);
        const Vec<Code> matches =
            match_codes(*code(from).columns[0]->dictionary, *code(to).columns[0]->dictionary);

        const std::map<Value, Code> from_codes = number_in_order(from);
        const std::map<Value, Code> to_codes = number_in_order(to);
        ASSERT_EQ(matches.size(), from_codes.size());
        for (const auto& [value, from_code] : from_codes) {
            ASSERT_EQ(matches[from_code], to_codes.contains(value) ? to_codes.at(value) : kNoCode);
        }
    }
}

TEST(Coding, NeverLetsAHashDecide) {
    BytesDictionary dictionary;
    Code next = 1;
    for (Code round = 0; round < 200; ++round) {
        EXPECT_EQ(dictionary.encode("colliding " + std::to_string(round % 100), 0, next),
                  round % 100 + 1);
    }
}

TEST(Coding, KeepsLittleButTheCodes) {
    const Values values = distinct_strings(10000);
    const std::size_t before = memory_in_use();
    const CodedTable table = code(values, 1e18, false);
    EXPECT_EQ(table.columns[0]->dictionary, nullptr);
    EXPECT_LT(memory_in_use() - before, values.size() * sizeof(Code) * 5 / 4);
}

TEST(Coding, StopsAtTheBudgetAndGivesItAllBack) {
    const Values values = distinct_strings(10000);
    const std::size_t before = memory_in_use();
    const MemoryBudget budget(before + 200'000);
    EXPECT_THROW(code(values), LimitExceeded);
    EXPECT_EQ(memory_in_use(), before);
}

TEST(Coding, CanBeCancelledAtAnyCheckpoint) {
    struct Cancelled {};
    const Values values = distinct_strings(3000);
    const std::size_t before = memory_in_use();
    int checkpoints = 0;
    {
        const InterruptHook counting([&] { ++checkpoints; });
        code(values);
    }
    // One for each batch, and more while the dictionary grows.
    ASSERT_GT(checkpoints, static_cast<int>(values.size() / kBatchRows) + 2);
    for (int allowed = 0; allowed < checkpoints; ++allowed) {
        const InterruptHook hook([left = allowed]() mutable {
            if (left-- == 0) {
                throw Cancelled{};
            }
        });
        EXPECT_THROW(code(values), Cancelled);
        EXPECT_EQ(memory_in_use(), before);
    }
}

}  // namespace
}  // namespace infine
