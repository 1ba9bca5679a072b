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
