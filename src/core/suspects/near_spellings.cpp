// Two texts are within one edit only if deleting at most one character from each makes them equal.
// So the repeated texts are indexed under the hash of each such deletion, and every text looks up
// its own deletions. A hash only finds a candidate, whose edit distance is then computed. The few
// commonest texts are also compared with every text directly, which finds several edits at once.
//
// The cost is linear in the bytes of the texts. The result does not depend on their order.
#include "core/suspects/near_spellings.h"

#include <cmath>
#include <tuple>

#include "core/coding/probing_table.h"
#include "core/profiles/constants.h"
#include "core/profiles/spelling.h"

namespace infine {
namespace {

// Calls visit(hash) for the text itself, and for the text without each of its bytes in turn.
template <typename Visit>
void for_each_deletion(std::string_view text, Visit visit) {
    constexpr std::uint64_t kBase = 0x9E3779B97F4A7C15;
    const auto digit = [&](std::size_t at) { return std::uint64_t(std::uint8_t(text[at])) + 1; };
    std::uint64_t whole = 0;
    std::uint64_t power = 1;
    for (std::size_t at = 0; at < text.size(); ++at, power *= kBase) {
        whole += digit(at) * power;
    }
    visit(mix_bits(whole));
    // The base is odd, so it has an inverse, which moves the bytes after a deletion one place down.
    static constexpr std::uint64_t kInverse = [] {
        std::uint64_t inverse = kBase;
        for (int step = 0; step < 5; ++step) {
            inverse *= 2 - kBase * inverse;
        }
        return inverse;
    }();
    std::uint64_t prefix = 0;
    power = 1;
    for (std::size_t at = 0; at < text.size(); ++at, power *= kBase) {
        const std::uint64_t through = prefix + digit(at) * power;
        visit(mix_bits(prefix + (whole - through) * kInverse));
        prefix = through;
    }
}

class DeletionIndex {
  public:
    // The commonest text comes first.
    explicit DeletionIndex(std::span<const CountedText> texts) : texts_(texts) {
        InterruptThrottle throttle;
        for (std::uint32_t rank = 0; rank < texts.size(); ++rank) {
            throttle.advance(texts[rank].text.size());
            for_each_deletion(texts[rank].text,
                              [&](std::uint64_t hash) { entries_.emplace_back(hash, rank); });
        }
        std::ranges::sort(entries_, [&](const Entry& first, const Entry& second) {
            throttle.advance();
            return first < second;
        });
        may_have_.resize(std::bit_ceil(16 * entries_.size() + 1));
        for_each_index(entries_.size(), [&](std::size_t at) {
            may_have_[entries_[at].first & (may_have_.size() - 1)] = true;
        });
    }

    // Returns the ranks of some other texts within one edit, in order. The commonest is among them.
    std::vector<std::uint32_t> neighbours_of(std::string_view text) const {
        std::vector<std::uint32_t> ranks;
        for_each_deletion(text, [&](std::uint64_t hash) {
            if (!may_have_[hash & (may_have_.size() - 1)]) {
                return;
            }
            auto entry = std::ranges::lower_bound(entries_, Entry{hash, 0});
            for (std::size_t tried = 0;
                 entry != entries_.end() && entry->first == hash && tried < kMostCandidates;
                 ++entry, ++tried) {
                if (std::ranges::count(ranks, entry->second) == 0 &&
                    edit_distance(text, texts_[entry->second].text, 1) == 1) {
                    ranks.push_back(entry->second);
                }
            }
        });
        std::ranges::sort(ranks);
        return ranks;
    }

  private:
    using Entry = std::pair<std::uint64_t, std::uint32_t>;

    std::span<const CountedText> texts_;
    Vec<Entry> entries_;
    // Most look-ups find nothing, and this bitmap spares them the binary search.
    Vec<bool> may_have_;
};

// Describes what is left of two texts without their common start and end.
Signals signals_of_edit(std::string_view rare, std::string_view common) {
    const auto start = std::size_t(std::ranges::mismatch(rare, common).in1 - rare.begin());
    std::size_t end = 0;
    while (start + end < std::min(rare.size(), common.size()) &&
           rare[rare.size() - 1 - end] == common[common.size() - 1 - end]) {
        ++end;
    }
    const std::string_view typed = rare.substr(start, rare.size() - start - end);
    const std::string_view meant = common.substr(start, common.size() - start - end);

    const bool starts_word = start == 0 || !is_letter(rare[start - 1]);
    const bool ends_word = end == 0 || !is_letter(rare[rare.size() - end]);
    const bool is_ending = ends_word && (starts_word || typed == "s" || meant == "s");
    const bool is_swap =
        typed.size() == 2 && meant.size() == 2 && typed[0] == meant[1] && typed[1] == meant[0];
    const bool is_doubled =
        typed.size() == 1 && meant.empty() && start > 0 && rare[start - 1] == typed[0];
    return {{Signal::kInnerEdit, is_ending ? 0.0 : 1.0},
            {Signal::kKeyboardSlip, is_swap || is_doubled ? 1.0 : 0.0}};
}

class SpellingSearch {
  public:
    SpellingSearch(Vec<CountedText> texts, bool is_utf8)
        : texts_(std::move(texts)), is_utf8_(is_utf8) {
        std::erase_if(texts_,
                      [](const CountedText& text) { return text.text.size() > kLongestSpelling; });
        for_each_index(texts_.size(), [&](std::size_t at) { rows_ += texts_[at].rows; });
        const auto single = std::partition(texts_.begin(), texts_.end(),
                                           [](const CountedText& text) { return text.rows > 1; });
        std::sort(texts_.begin(), single, [&](const CountedText& first, const CountedText& second) {
            throttle_.advance();
            return std::tie(second.rows, first.text) < std::tie(first.rows, second.text);
        });
        singles_ = std::size_t(texts_.end() - single);
        common_ = std::span(texts_).first(std::min(texts_.size() - singles_, kMostCommonTexts));
    }

    Vec<NearSpelling> find() && {
        const DeletionIndex index(common_);
        auto siblings = filled<Rows>(common_.size());
        Rows ranks;
        double crowded_rows = 0;
        double common_rows = 0;
        std::size_t explained_singles = 0;
        for (std::size_t at = 0; at < texts_.size() && !common_.empty(); ++at) {
            const CountedText& text = texts_[at];
            throttle_.advance(16 * text.text.size());
            const std::vector<std::uint32_t> neighbours = index.neighbours_of(text.text);
            std::optional<std::uint32_t> rank =
                neighbours.empty() ? std::nullopt : std::optional(neighbours.front());
            if (at < common_.size()) {
                const auto [fewer, more] = std::minmax(text.rows, common_[rank.value_or(at)].rows);
                crowded_rows += rank && more < kObviousLead * fewer ? text.rows : 0;
                common_rows += text.rows;
            }
            rank = rank ? rank : nearest_of_commonest(text);
            if (rank && add(text, common_[*rank])) {
                // A typo is near one common text, and an ordinary code or number is near several.
                const auto rivals = std::ranges::count_if(neighbours, [&](std::uint32_t other) {
                    return other != *rank &&
                           common_[other].rows * kObviousLead * kObviousLead > common_[*rank].rows;
                });
                found_.back().signals.set(Signal::kUnambiguous, -std::log1p(double(rivals)));
                extend(ranks, 1, *rank);
                ++siblings[*rank];
                explained_singles += text.rows == 1 ? 1 : 0;
            }
        }
        const double crowding = crowded_rows / std::max(1.0, common_rows);
        const double explained = double(explained_singles) / double(singles_ + 1);
        for_each_index(found_.size(), [&](std::size_t at) {
            NearSpelling& near = found_[at];
            near.signals.set(Signal::kSparseValues, -std::sqrt(crowding));
            near.signals.set(Signal::kSiblings, capped_log(siblings[ranks[at]], kManyRows));
            near.signals.set(Signal::kExplainedShare, std::sqrt(explained));
            near.is_obvious &= crowding < kMostCrowdingOfObvious && explained > crowding;
        });
        return std::move(found_);
    }

  private:
    static std::size_t most_edits(std::string_view text) {
        return std::min(kMostEdits, text.size() / kBytesPerEdit);
    }

    std::optional<std::uint32_t> nearest_of_commonest(const CountedText& text) const {
        std::optional<std::uint32_t> best;
        std::size_t most = most_edits(text.text);
        for (std::uint32_t rank = 0; rank < common_.size() && most > 1; ++rank) {
            const CountedText& common = common_[rank];
            if (common.rows * kCommonestTexts < rows_ || common.rows < kObviousLead * text.rows) {
                break;
            }
            if (const std::size_t edits = edit_distance(text.text, common.text, most);
                edits <= most) {
                best = rank;
                most = edits - 1;
            }
        }
        return best;
    }

    bool add(const CountedText& rare, const CountedText& common) {
        if (common.rows < 2 * std::uint64_t{rare.rows} ||
            folded_text(rare.text, is_utf8_) == folded_text(common.text, is_utf8_)) {
            return false;
        }
        const double lead = double(common.rows) / double(rare.rows);
        const std::size_t edits = edit_distance(rare.text, common.text, kMostEdits);
        // One particular typo is a small share of a text's rows, so a frequent text is a text of
        // its own.
        if (rare.rows >= kLargeGroup && lead < kManyRows) {
            return false;
        }
        // Other digits make another number or date, which is only a typo where few are in use: the
        // common text must have more rows than all the values that occur once.
        const bool is_of_digits = differ_only_in_digits(rare.text, common.text);
        if (is_of_digits && (edits > 1 || lead < kObviousLead || lead < double(singles_))) {
            return false;
        }
        Signals signals = signals_of_edit(rare.text, common.text);
        signals.set(Signal::kLead, capped_log(lead, kManyRows));
        signals.set(Signal::kFewRows, -capped_log(rare.rows, kManyRows));
        signals.set(Signal::kLength, capped_log(double(common.text.size() + 1), kLongText));
        signals.set(Signal::kResemblance, 1 / double(edits));
        signals.set(Signal::kUnlikeColumn, rare.text.size() != common.text.size() ? 1 : 0);
        signals.set(Signal::kFormatted, parse_number(rare.text) ? 0 : 1);
        signals.set(Signal::kUniformity, std::sqrt(double(common.rows) / double(rows_)));
        const bool is_obvious = lead >= kObviousLead && edits == 1 &&
                                common.text.size() >= kBytesPerEdit && !is_of_digits &&
                                signals[Signal::kInnerEdit] > 0;
        extend(found_, 1, {rare, common, signals, is_obvious, is_of_digits});
        return true;
    }

    Vec<CountedText> texts_;
    bool is_utf8_;
    std::uint64_t rows_ = 0;
    std::size_t singles_ = 0;
    std::span<const CountedText> common_;
    Vec<NearSpelling> found_;
    InterruptThrottle throttle_;
};

}  // namespace

Vec<NearSpelling> find_near_spellings(Vec<CountedText> texts, bool is_utf8) {
    return SpellingSearch(std::move(texts), is_utf8).find();
}

}  // namespace infine
