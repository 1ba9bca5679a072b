// Every constant that decides what InFine concludes from the data, with its reason. None of them
// decides whether a dependency holds. The weights that make a confidence are in suspects/weights.h.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace infine {

// Column profiles.

// A column has the type of most of its values. Up to this share may be errors or placeholders.
inline constexpr double kMostValuesOfOtherType = 0.5;
// Identifiers and names are shorter than this on average, and sentences are longer.
inline constexpr std::size_t kProseBytes = 40;
// A profile reads about this many distinct values, which give each share to within 2%.
inline constexpr std::size_t kValuesProfiled = 2048;

// A column's key score is a probability, whose odds are a sum of bits. These are the bits of each
// form of value, in the order in which designers of tables choose them for keys.
inline constexpr double kBitsOfSerial = 3;
inline constexpr double kBitsOfCode = 1;
inline constexpr double kBitsOfDate = 0.25;
inline constexpr double kBitsOfWord = 0;
inline constexpr double kBitsOfName = -1;
inline constexpr double kBitsOfMoment = -1.5;
inline constexpr double kBitsOfOtherType = -2;
inline constexpr double kBitsOfProse = -3;
// Numbers with fewer bits than this are a measure.
inline constexpr double kBitsOfMeasure = -1;
// Identifiers are handed out in turn, so whole numbers lose these bits for each tenfold of the gap
// between neighbours. With gaps of 2,000 they are a measure.
inline constexpr double kBitsPerTenfoldGap = 1.2;
// Whole numbers lose up to these bits for each trait of amounts: a long tail, and negative values.
inline constexpr double kBitsOfAmountTrait = 2.5;
// A name outweighs any one trait of whole numbers, except that of numbering the rows.
inline constexpr double kBitsOfNameHint = 4.5;
// No identifier has fractions, so they outweigh a name.
inline constexpr double kBitsOfFractions = -12;
// A trait counts in full once this share of the values has it, and a form once all but this share
// have it. So that many wrong cells do not change a profile.
inline constexpr double kShareOfDirt = 0.25;
// A join column scores above any name, and below a declared key.
inline constexpr double kKeyScoreOfJoin = 0.999;

// A word such as 'NA' is an ordinary code in a column where this share of rows has its pattern.
inline constexpr double kShareOfOrdinaryPattern = 0.5;
// With fewer other values, a column has no range for a number such as -1 to lie outside of.
inline constexpr std::size_t kValuesOfRange = 4;
// A date such as 1970-01-01 is an ordinary one if the column has others within so many days.
inline constexpr double kDaysOfNeighbour = 730;

// The selector of rules.

// Bits of evidence beyond those that it takes to pick the columns. With 8, at most one result in
// 256 has a rule that holds by chance.
inline constexpr double kMarginBits = 8;

// Entities.

// Of the keys that hold, the cheapest is chosen. A column costs the first of these, and the second
// in proportion to the doubt that it is an identifier. So two serial numbers are a better key than
// one name, and three are not. A column with NULLs costs the second once more.
inline constexpr int kCostOfColumn = 10;
inline constexpr int kCostOfDoubt = 30;
// Several columns that chance alone would make unique cost as much as two further columns.
inline constexpr int kCostOfChance = 2 * kCostOfColumn;
// An identifier that repeats in up to this share of the rows is a key with faults.
inline constexpr double kMostRepeatsOfKey = 0.1;
// Once a key is an entity, only the column remains to be picked, and a wrong pick costs little. So
// a further column needs half the margin of a rule.
inline constexpr double kMarginBitsOfColumn = kMarginBits / 2;
// A key that hardly repeats saves nothing, and its next repeat may well disagree. It must repeat so
// many times, or once in so many rows.
inline constexpr std::uint64_t kEnoughRepeats = 16;
inline constexpr std::uint64_t kRowsPerRepeat = 5;
// Any few columns are nearly unique together, so a key of several must repeat more than that.
inline constexpr double kMostValuesPerRow = 0.75;
// With less evidence in each repeat, a part of the key nearly determines the column by itself.
inline constexpr double kLeastBitsPerRepeat = 0.25;
// Two keys name the same things if their pairs of values are at most this many times the values of
// either. The rest are changes of name, or wrong cells.
inline constexpr double kNearlyAsManyValues = 1.1;
// The report shows entities within this error if wrong cells hide the exact ones, and a rule as
// nearly holding while most rows agree with it.
inline constexpr double kErrorOfTolerantEntities = 0.1;
inline constexpr double kMostErrorOfNearRule = 0.5;

// These bound the time of the searches, which try only the most key-like columns. Keys of two and
// of three columns are sought among so many, and a grain among so many. Counting errors costs far
// more than finding the first, so the searches under max_error are narrower.
inline constexpr std::array<std::size_t, 2> kCompositeWidths = {256, 24};
inline constexpr std::array<std::size_t, 2> kCompositeWidthsWithErrors = {24, 10};
inline constexpr std::size_t kMostComposites = 32;
inline constexpr std::size_t kGrainWidth = 20;
inline constexpr std::size_t kGrainWidthWithErrors = 10;
inline constexpr std::size_t kLargestGrainTried = 4;

// Suspects.

}  // namespace infine
