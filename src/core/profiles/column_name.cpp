// The last word of an English name says what the column is: a price_id is an identifier, and a
// unit_price is a measure. Only if that word is unknown do the others count, and then only those
// that seldom describe another noun, as "quantity" in quantity_ordered. Words that are run together
// are recognised by their ends.
#include "core/profiles/column_name.h"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "core/profiles/spelling.h"

namespace infine {
namespace {

struct Vocabulary {
    NameHint hint;
    // Each word has a blank on both sides.
    std::string_view words;
};

constexpr auto kLastWords = std::to_array<Vocabulary>({
    {NameHint::kIdentifier,
     " id key code number no nr num nbr pk fk sk uuid guid ref reference identifier sku isbn ean"
     " upc ssn fips account serial seq sequence line "},
    // A telephone number or a postal code is no measure, but it seldom identifies its row either.
    {NameHint::kCategory,
     " type kind class category group status state flag tier grade version phone phonenumber fax"
     " zip zipcode postcode postalcode "},
    {NameHint::kTime,
     " year yr quarter month week weekday day date hour minute time timestamp season period "},
    {NameHint::kMeasure,
     " amount amt quantity qty count cnt total subtotal sum avg average mean median price cost fee"
     " charge fare tip tax freight discount revenue sales profit income salary wage budget balance"
     " limit spend rate ratio percent percentage pct score points votes population pop stock units"
     " weight mass height width length depth size area volume distance speed duration delay age"
     " altitude alt elevation latitude lat longitude lon lng temperature temp pressure capacity"
     " years months weeks days hours minutes seconds milliseconds ms bytes kg km mm cm usd eur "},
});

constexpr auto kLeadingWords = std::to_array<Vocabulary>({
    {NameHint::kIdentifier, " id pk fk "},
    {NameHint::kMeasure,
     " num numberof amount quantity qty count total sum avg average mean median price percent pct"
     " population units "},
});

// These end like one of the words above, and mean something else.
constexpr std::string_view kOtherWords =
    " paid valid grid void bid acid fluid liquid solid hybrid covid turkey hockey monkey country"
    " county counter corporate separate coffee ";

// A shorter word turns up by chance inside others, as "age" does in "language".
constexpr std::size_t kShortestInnerWord = 4;
constexpr std::string_view kShortEndings = " id key qty amt cnt pct nbr tax fee zip day ";

std::vector<std::string> words_of(std::string_view name) {
    std::vector<std::string> words;
    for (std::size_t at = 0; at < name.size(); ++at) {
        if (!is_letter(name[at])) {
            continue;
        }
        const bool is_before_lower = at + 1 < name.size() && is_lower(name[at + 1]);
        if (at == 0 || !is_letter(name[at - 1]) ||
            (is_upper(name[at]) && (is_lower(name[at - 1]) || is_before_lower))) {
            words.emplace_back();
        }
        words.back() += is_upper(name[at]) ? char(name[at] - 'A' + 'a') : name[at];
    }
    return words;
}

bool is_listed(std::string_view words, std::string_view word) {
    return words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

template <std::size_t kSize>
NameHint hint_in(const std::array<Vocabulary, kSize>& lists, std::string_view word) {
    const auto list = std::ranges::find_if(
        lists, [&](const Vocabulary& known) { return is_listed(known.words, word); });
    return list == lists.end() ? NameHint::kNone : list->hint;
}

// The longest known ending decides.
NameHint hint_of_last_word(std::string_view word) {
    for (std::string_view end = word; !end.empty() && !is_listed(kOtherWords, end);
         end.remove_prefix(1)) {
        const NameHint hint = hint_in(kLastWords, end);
        if (hint != NameHint::kNone &&
            (end == word || end.size() >= kShortestInnerWord || is_listed(kShortEndings, end))) {
            return hint;
        }
    }
    return NameHint::kNone;
}

NameHint hint_of_leading_word(std::string_view word) {
    for (std::string_view start = word; !start.empty() && !is_listed(kOtherWords, start);
         start.remove_suffix(1)) {
        const NameHint hint = hint_in(kLeadingWords, start);
        if (hint != NameHint::kNone && (start == word || start.size() >= kShortestInnerWord)) {
            return hint;
        }
    }
    return NameHint::kNone;
}

bool is_plural(std::string_view word) {
    return word.size() >= kShortestInnerWord && word.ends_with('s') &&
           !is_listed(" ss us is ", word.substr(word.size() - 2));
}

}  // namespace

NameHint hint_of_name(std::string_view name) {
    const std::vector<std::string> words = words_of(name);
    if (words.empty()) {
        return NameHint::kNone;
    }
    // In "number of lines" and "price per day", the word before the preposition is the noun.
    const auto preposition =
        std::find_if(words.begin() + 1, words.end(),
                     [](const std::string& word) { return word == "of" || word == "per"; });
    if (preposition != words.end()) {
        const std::string& noun = *std::prev(preposition);
        return *preposition == "per" || is_listed(" number num no nr ", noun)
                   ? NameHint::kMeasure
                   : hint_of_last_word(noun);
    }
    NameHint hint = words.size() > 1 ? hint_in(kLastWords, words[words.size() - 2] + words.back())
                                     : NameHint::kNone;
    hint = hint == NameHint::kNone ? hint_of_last_word(words.back()) : hint;
    if (hint != NameHint::kNone) {
        return hint;
    }
    const NameHint leading = hint_of_leading_word(words.front());
    return leading == NameHint::kNone && is_plural(words.back()) ? NameHint::kPlural : leading;
}

}  // namespace infine
