// PostgreSQL's headers hide the stored form of a numeric, but pg_upgrade keeps it fixed: a header
// of one or two 16-bit words, then base-10000 digits with no zero at either end.
#include "pg/values/numeric.h"

#include <array>
#include <cassert>
#include <cstdint>
#include <cstring>

namespace infine::pg {
namespace {

// The top two bits of the header give the format.
enum Format : std::uint8_t { kLongPositive, kLongNegative, kShort, kSpecial };

constexpr std::uint16_t kShortNegative = 0x2000;
constexpr int kShortWeightBits = 7;
constexpr int kShortWeightBias = 1 << (kShortWeightBits - 1);
constexpr Word kBase = 10000;

// Four digits are below 2^54. An integer of that size is its own word, which keeps keys dense.
// Other values have one of two tags, whose bits no such integer has.
constexpr int kWordDigits = 4;
constexpr int kWeightShift = 54;
constexpr int kSignShift = kWeightShift + kShortWeightBits;
constexpr Word kScaledTag = Word{0b01} << 62;
constexpr Word kSpecialTag = Word{0b10} << 62;

struct Number {
    bool is_negative;
    // The weight is the power of the base that the first digit stands for.
    int weight;
    std::string_view digits;
};

std::uint16_t element(std::string_view stored, std::size_t index) {
    assert((index + 1) * sizeof(std::uint16_t) <= stored.size());
    std::uint16_t value = 0;
    std::memcpy(&value, stored.data() + index * sizeof value, sizeof value);
    return value;
}

Number parse(std::string_view stored) {
    const std::uint16_t header = element(stored, 0);
    if (header >> 14 == kShort) {
        const int weight = (header & (kShortWeightBias - 1)) - (header & kShortWeightBias);
        return {(header & kShortNegative) != 0, weight, stored.substr(2)};
    }
    return {header >> 14 == kLongNegative, static_cast<std::int16_t>(element(stored, 1)),
            stored.substr(4)};
}

Word as_word(const Number& number, int digit_count) {
    assert(digit_count > 0 && digit_count <= kWordDigits);
    Word magnitude = 0;
    for (int digit = 0; digit < digit_count; ++digit) {
        magnitude = magnitude * kBase + element(number.digits, digit);
    }
    if (number.weight < digit_count - 1 || number.weight >= kWordDigits) {
        return kScaledTag | Word{number.is_negative} << kSignShift |
               static_cast<Word>(number.weight + kShortWeightBias) << kWeightShift | magnitude;
    }
    for (int digit = digit_count; digit <= number.weight; ++digit) {
        magnitude *= kBase;
    }
    return number.is_negative ? -magnitude : magnitude;
}

// `digits` has four decimal digits for each base-10000 digit.
std::string scientific(bool is_negative, int weight, std::string digits) {
    int exponent = 4 * (weight + 1) - static_cast<int>(digits.size());
    for (; digits.ends_with('0'); ++exponent) {
        digits.pop_back();
    }
    return (is_negative ? "-" : "") + digits + "e" + std::to_string(exponent);
}

std::string padded_to_base(Word number) {
    const std::string digits = std::to_string(number);
    return std::string((4 - digits.size() % 4) % 4, '0') + digits;
}

}  // namespace

std::string numeric_text(const StoredValue& value) {
    if (!value.bytes.empty()) {
        std::array<std::int32_t, 2> prefix{};
        std::memcpy(prefix.data(), value.bytes.data(), sizeof prefix);
        const std::string_view stored = value.bytes.substr(sizeof prefix);
        std::string digits;
        for (std::size_t index = 0; index < stored.size() / 2; ++index) {
            digits += padded_to_base(element(stored, index));
        }
        return scientific(prefix[0] != 0, prefix[1], digits);
    }
    const Word tag = value.word & (kScaledTag | kSpecialTag);
    if (tag == kSpecialTag) {
        constexpr auto kSpecials =
            std::to_array<const char*>({"NaN", "Infinity", "NaN", "-Infinity"});
        return kSpecials.at(value.word & 3U);
    }
    if (tag != kScaledTag) {
        return std::to_string(static_cast<std::int64_t>(value.word));
    }
    const auto weight = static_cast<int>(value.word >> kWeightShift & (2 * kShortWeightBias - 1));
    return scientific((value.word >> kSignShift & 1U) != 0, weight - kShortWeightBias,
                      padded_to_base(value.word & ((Word{1} << kWeightShift) - 1)));
}

void set_numeric(ValueBatch& batch, std::size_t row, std::string_view stored) {
    const std::uint16_t header = element(stored, 0);
    if (header >> 14 == kSpecial) {
        batch.set_word(row, kSpecialTag | header >> 12);
        return;
    }
    const Number number = parse(stored);
    const int digit_count = static_cast<int>(number.digits.size() / 2);
    if (digit_count == 0) {
        batch.set_word(row, 0);
    } else if (digit_count <= kWordDigits && number.weight >= -kShortWeightBias &&
               number.weight < kShortWeightBias) {
        batch.set_word(row, as_word(number, digit_count));
    } else {
        const std::array<std::int32_t, 2> prefix{number.is_negative, number.weight};
        char* bytes = batch.set_unfilled_bytes(row, sizeof prefix + number.digits.size());
        std::memcpy(bytes, prefix.data(), sizeof prefix);
        std::memcpy(bytes + sizeof prefix, number.digits.data(), number.digits.size());
    }
}

}  // namespace infine::pg
