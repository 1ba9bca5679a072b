// The evidence that a cell is wrong: one symptom, and the strength of a few signals. A small
// model turns it into a probability. test/suspects/fit.py reads the two enumerations below.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/model/dependency_list.h"
#include "core/partitions/rows.h"

namespace infine {

enum class Symptom : std::uint8_t {
    // These compare a cell with the other rows of its group.
    kSlipInGroup,  // The rows with the same key have another value, and this one looks mistyped.
    kOutvoted,     // They have another value, and no group has this one.
    kMisplaced,    // They have another value, and this one belongs to another group.
    kPartialRule,  // The same, where the key decides the column for some of its values only.
    kGap,          // The cell is NULL, and other rows with the same key have a value.
    kWrongKey,     // The row's other columns contradict its key, and fit another one.
    kStrayKey,     // The row's key is rare, and its other columns fit a common one.
    kMissingKey,   // The row's key is NULL or a placeholder, and its other columns fit one.
    kForeignRow,   // The row's other columns contradict its key, and fit no other.
    // These compare a value with the rest of its column.
    kLoneNull,      // The column is hardly ever NULL.
    kPlaceholder,   // The value is a word such as 'N/A'.
    kSentinel,      // The value is a number or date such as -999.
    kStrayBlank,    // The value has a blank or an invisible character where none belongs.
    kExportDamage,  // The value has a doubled apostrophe, an HTML entity or a garbled letter.
    kCaseVariant,   // A commoner value differs only in letter case.
    kNearSpelling,  // A far commoner value is spelt nearly the same.
    kNearNumber,    // A far commoner value differs in one digit.
    kMisspeltWord,  // A far commoner word is spelt nearly as one of the value's words.
    kNotANumber,    // The column has numbers, and the value is none, or is written in another way.
    kOddPattern,    // The value's digits, letters and punctuation are in an unusual order.
    kOddLength,     // They are in the usual order, but there are more or fewer of them.
    kOddCase,       // The value's letter case is unusual.
    kOddCharacter,  // The value has a character that the column hardly ever has.
    kCount
};

// A greater signal always speaks for an error, so no weight but the bias is negative. Counts and
// ratios are given as logarithms, and a signal that a symptom does not set is 0.
enum class Signal : std::uint8_t {
    kBias,
    kColumnErrors,  // The rate of obvious errors among the column's other values.
    kTableErrors,   // The same rate in the other columns of the result.
    kUnconfirmed,   // No rule's group agrees with the cell.
    kKnownEntity,   // The row is no one-off thing, whose rare values are to be expected.
    kSlipShare,     // Obvious errors are at least as frequent as cells with this symptom.
    kFewRows,       // Few rows have this value, or this pattern.
    kRareShare,     // Such rows are a small share of the column.
    kSampleSize,    // The column has many rows.
    kLead,          // The suggestion has many times the rows of the value.
    kUniformity,    // The rest of the column is alike.
    kVariety,       // Many distinct values share the usual form.
    kStructured,    // The usual form has digits and punctuation, and is no free text.
    kResemblance,   // The value is close to the suggestion, or its pattern to a usual one.
    kHasRepair,     // A mechanical repair gives a number, or a value that the column has.
    kUnambiguous,   // The spelling has no other meaning, or no other cell could be at fault.
    kUnlikeColumn,  // The value differs from its column in pattern or in type.
    kIsolation,     // Few ordinary values lie near the sentinel.
    kSpike,         // The sentinel has more rows than its neighbours would predict.
    kLength,        // The value is long, so that it is hardly close to another by chance.

    kInnerEdit,       // The difference is not an ending or a one-letter word, as in "type B".
    kKeyboardSlip,    // Two neighbours are swapped, or a character is doubled.
    kSparseValues,    // The column's common values are not close to each other.
    kSiblings,        // Other rare values are close to the same suggestion.
    kExplainedShare,  // Many of the column's rare values are close to a common one.
    kSameContext,     // The right word occurs next to the same word elsewhere.
    kMajority,        // The suggestion has a large share of the group.
    kOrderlyGroup,    // The group has no more exceptions than the rule has elsewhere.
    kTightRule,       // The rule has few exceptions.

    kPureGroups,    // Other large groups have no exception at all.
    kNovelValue,    // No group has this value as its own.
    kOddValue,      // The value has a symptom of its own.
    kSameEntity,    // The row's other columns agree with its group.
    kSurprise,      // The suggestion is rare in the column, so the group did not agree by chance.
    kOneToOne,      // The column that speaks tells the groups apart.
    kIdentifier,    // The key looks like an identifier, and not like a name that things may share.
    kMeasure,       // The column is a measure, and so should have numbers.
    kNoMeasure,     // The column is no measure, which may vary a little within a group.
    kAttribute,     // The column looks like no identifier itself.
    kFormatted,     // The value is neither empty nor a plain number.
    kShortText,     // The value has few words, so that a rare word is no matter of course.
    kRepeatedKeys,  // Few rows are the only one with their key.
    kWitnesses,     // Many of the row's columns fit the suggested key, or the rule has many.
    kConflicts,     // Many of the row's columns contradict its key.
    kCount
};

class Signals {
  public:
    struct Entry {
        Signal signal;
        double value;
    };

    Signals() = default;
    Signals(std::initializer_list<Entry> entries) {
        for (const Entry& entry : entries) {
            set(entry.signal, entry.value);
        }
    }
    void set(Signal signal, double value) { values_[std::size_t(signal)] = float(value); }
    double operator[](Signal signal) const { return values_[std::size_t(signal)]; }

  private:
    std::array<float, std::size_t(Signal::kCount)> values_{1};
};

// The columns that a reason names. It holds no memory of its own, as there can be millions.
class FewColumns {
  public:
    FewColumns() = default;
    explicit FewColumns(Positions columns) {
        for (const Position column : columns) {
            add(column);
        }
    }
    // Columns beyond the first two are ignored.
    void add(Position column) {
        if (size_ < columns_.size()) {
            columns_[size_++] = column;
        }
    }
    Positions list() const { return {columns_.data(), size_}; }

  private:
    std::array<Position, 2> columns_{};
    std::uint8_t size_ = 0;
};

using CountedString = std::basic_string<char, std::char_traits<char>, CountedAllocator<char>>;

// What a user is told of a suspect.
struct Reason {
    bool has_suggestion() const { return suggestion || !suggested_text.empty(); }
    // Whether the cell is a dependent that has lost the vote of its key's group.
    bool is_of_vote() const { return symptom <= Symptom::kGap; }

    Symptom symptom = Symptom::kOutvoted;
    // Of the `compared` rows, `agreeing` have the suggestion or the usual form.
    Row agreeing = 0;
    Row compared = 0;
    // The key whose group has voted, and the row's other columns that point to that group.
    FewColumns key{};
    FewColumns witnesses{};
    // The right value is one that the column has, or else a new text, or else unknown.
    std::optional<Code> suggestion{};
    CountedString suggested_text{};
    // Whether the suggestion is only what a noisy rule makes likely.
    bool is_guess = false;
    // A value of the usual form.
    Code example = kNullCode;
};

struct Evidence {
    Reason reason;
    Signals signals;
};

// Returns the probability that a cell with this evidence is wrong.
double confidence_of(const Evidence& evidence);

// Returns the natural logarithm, bounded at both ends, so that no signal can grow until it
// outweighs all the others.
double capped_log(double value, double most);

}  // namespace infine
