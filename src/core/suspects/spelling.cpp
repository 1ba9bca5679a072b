#include "core/suspects/spelling.h"

#include <numeric>

namespace infine {
namespace {

// Longer texts are compared by their starts.
constexpr std::size_t kLongestCompared = 256;
constexpr std::size_t kMostFrequentValues = 100;
constexpr std::size_t kMostRareValues = 2000;
constexpr Row kTimesAsFrequent = 20;
constexpr double kMostRareShare = 0.1;
constexpr std::size_t kCharactersPerSlip = 5;

bool is_within_edits(std::string_view first, std::string_view second, std::size_t most) {
    if (std::max(first.size(), second.size()) - std::min(first.size(), second.size()) > most) {
        return false;
    }
    check_for_interrupts();
    first = first.substr(0, kLongestCompared);
    second = second.substr(0, kLongestCompared);
    std::vector<std::size_t> edits(second.size() + 1);
    std::iota(edits.begin(), edits.end(), 0);
    for (const char letter : first) {
        std::size_t diagonal = edits[0]++;
        for (std::size_t at = 1; at < edits.size(); ++at) {
            const std::size_t replaced = diagonal + (letter == second[at - 1] ? 0 : 1);
            diagonal =
                std::exchange(edits[at], std::min({replaced, edits[at] + 1, edits[at - 1] + 1}));
        }
        if (std::ranges::min(edits) > most) {
            return false;
        }
    }
    return edits.back() <= most;
}

std::string without_digits(std::string text) {
    std::erase_if(text, [](char letter) { return letter >= '0' && letter <= '9'; });
    return text;
}

// Values that differ in their digits alone are other numbers, and no slips.
bool is_slip(const std::string& typed, const std::string& meant, std::size_t fewest_allowed) {
    return is_within_edits(typed, meant,
                           std::max(fewest_allowed, meant.size() / kCharactersPerSlip)) &&
           without_digits(typed) != without_digits(meant);
}

}  // namespace

std::string Spelling::text_of(Position column, Code code) {
    if (values_[column].empty()) {
        values_[column] = sheet_.column(column).dictionary->values();
    }
    const StoredValue& value = values_[column][code];
    return sheet_.output(column).category == TypeCategory::kText
               ? value.text()
               : std::to_string(static_cast<std::int64_t>(value.word));
}

bool Spelling::are_near(Position column, Code first, Code second) {
    const TypeCategory sort = sheet_.output(column).category;
    if ((sort != TypeCategory::kText && sort != TypeCategory::kInteger) || first == kNullCode ||
        second == kNullCode) {
        return false;
    }
    const std::string one = text_of(column, first);
    const std::string other = text_of(column, second);
    const std::size_t length = std::max(one.size(), other.size());
    return is_within_edits(one, other, std::min(length / 2, 1 + length / 4));
}

bool Spelling::are_alike_in_words(Position column, Code first, Code second) {
    return are_near(column, first, second) &&
           sheet_.output(column).category == TypeCategory::kText &&
           without_digits(text_of(column, first)) != without_digits(text_of(column, second));
}

Vec<Code> Spelling::misspellings(Position column, const Rows& frequencies) {
    Vec<Code> frequent;
    Vec<Code> rare;
    std::uint64_t total = 0;
    std::uint64_t in_rare = 0;
    const Row commonest =
        frequencies.size() < 2 ? 0 : std::ranges::max(std::span(frequencies).subspan(1));
    for_each_index(frequencies.size() - 1, [&](std::size_t at) {
        const Row rows = frequencies[at + 1];
        const bool is_rare = rows * std::uint64_t{kTimesAsFrequent} <= commonest;
        extend(is_rare ? rare : frequent, rows > 0 ? 1 : 0, Code(at + 1));
        total += rows;
        in_rare += is_rare ? rows : 0;
    });
    if (sheet_.output(column).category != TypeCategory::kText ||
        frequent.size() > kMostFrequentValues || rare.size() > kMostRareValues ||
        share(in_rare, total) > kMostRareShare) {
        return {};
    }
    // Where one value is nearly all, even a short one can be told from its slips.
    const auto is_slip_of = [&](Code typed, Code meant) {
        const std::string text = text_of(column, meant);
        return typed != meant && is_slip(text_of(column, typed), text,
                                         frequent.size() == 1 && text.size() > 1 ? 1 : 0);
    };
    auto meant = filled<Vec<Code>>(frequencies.size(), kNoCode);
    for (const Code known : frequent) {
        // Among codes that are close to each other anyway, closeness means nothing.
        if (std::ranges::any_of(frequent, [&](Code other) { return is_slip_of(other, known); })) {
            continue;
        }
        for (const Code typed : rare) {
            if (frequencies[typed] * std::uint64_t{kTimesAsFrequent} <= frequencies[known] &&
                is_slip_of(typed, known) &&
                (meant[typed] == kNoCode || frequencies[meant[typed]] < frequencies[known])) {
                meant[typed] = known;
            }
        }
    }
    return meant;
}

}  // namespace infine
