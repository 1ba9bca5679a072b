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
// A join or GROUP BY column scores above any name, and below a declared key.
inline constexpr double kKeyScoreOfQuery = 0.999;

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

// Suspects.

}  // namespace infine
