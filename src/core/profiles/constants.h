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

// Suspects. These choose what is weighed, or bound a signal. None decides alone that a cell is
// wrong.

// No evidence from the data alone is proof, so no confidence rounds to 1.
inline constexpr double kMostConfidence = 0.999;
// Weaker evidence may give a cell's suggestion, if it has this share of the best one's confidence.
inline constexpr double kShareForSuggestion = 0.5;

// Beyond these counts, more rows or more bytes add nothing to a signal.
inline constexpr double kManyRows = 100;
inline constexpr double kManyRowsOfColumn = 1000;
inline constexpr double kLongText = 20;
// Errors are never quite independent, so no rule counts as cleaner than this, and a row's other
// columns never give more than these log-odds that it belongs to its group.
inline constexpr double kLeastNoise = 0.002;
inline constexpr double kMostLogOdds = 3;
// Careful data has about this rate of obvious errors, so a lower rate says nothing.
inline constexpr double kRareErrorRate = 0.0005;

// A form that more than this share of a column has is a second convention, and is not odd.
inline constexpr double kMostShareOfOddForm = 0.15;
// Stray blanks or missing keys in more than this share of a column are its convention.
inline constexpr double kShareOfConvention = 0.3;
// A column has a usual form if two of its rows share their form with this chance.
inline constexpr double kLeastUniformity = 0.3;

// Numbers within this share of a power of ten may well go on beyond it.
inline constexpr double kNearPowerOfTen = 0.2;

// A value that has so many times the rows of its near spelling is obviously the right one,
inline constexpr double kObviousLead = 4;
// unless this share of the column's values are as near to each other, as codes are.
inline constexpr double kMostCrowdingOfObvious = 0.2;
// With more edits than these, most short words are near spellings of each other.
inline constexpr std::size_t kBytesPerEdit = 4;
inline constexpr std::size_t kMostEdits = 4;
inline constexpr std::size_t kShortestWord = 3;
// These bound the work of the search for near spellings: the longest text, the texts in the index,
// and the texts that every other is compared with.
inline constexpr std::size_t kLongestSpelling = 256;
inline constexpr std::size_t kMostCommonTexts = 20'000;
inline constexpr std::uint64_t kCommonestTexts = 50;
// So many matches of one hash, or groups of one value, are compared in full.
inline constexpr std::size_t kMostCandidates = 8;

// A key is screened on so many pairs, found among so many rows. A rule with half of its rows wrong
// still has about kLeastAgreement, and 200 pairs tell that from chance.
inline constexpr std::size_t kScreeningPairs = 200;
inline constexpr std::size_t kScreeningRows = 50'000;
inline constexpr double kLeastAgreement = 0.2;
// Where two rows agree with this chance, screening shows nothing. With few columns, all are fitted.
inline constexpr double kNearlyConstant = 0.8;
inline constexpr std::size_t kFewColumns = 64;
// A rule with more exceptions than this has no majority in most groups.
inline constexpr double kMostNoise = 0.6;
// Many pairs of columns nearly determine a third by a mere tendency, so a pair must be far cleaner.
inline constexpr double kMostNoiseOfPair = 0.1;
// These bound the work: the columns among which pairs are tried, and the rules that vote on a
// column.
inline constexpr std::size_t kPairedColumns = 12;
inline constexpr std::size_t kMostRulesOfColumn = 6;
// Errors in a key add to its rules' noise, so equally good rules may differ by this factor.
inline constexpr double kNoiseTolerance = 1.5;

// The weight of a vote for an ordinary value, an odd one, and an obvious error.
inline constexpr std::array<double, 3> kWeightOfOdd = {1, 0.75, 0.25};
// A row's vote is halved for each other column on which it disagrees, at most so many times.
inline constexpr int kMostHalvings = 4;
// A column with more noise than this cannot say which group a row belongs to.
inline constexpr double kMostNoiseOfWitness = 0.25;
// A column identifies a group if it has distinct values for more than this share of the groups.
inline constexpr double kLeastOneToOne = 0.5;
// A lone row is taken for a namesake of a group if so many namesakes are expected by chance.
inline constexpr double kLeastNamesakes = 1;
// So many exceptions to a rule are searched for a value that this share of them has.
inline constexpr std::size_t kSampledExceptions = 64;
inline constexpr double kLeastShareOfCause = 0.25;
// So few rows may all be one mistake, and so many do not all agree by luck.
inline constexpr std::size_t kSmallGroup = 3;
inline constexpr std::size_t kLargeGroup = 20;
// A group that is far cleaner than a rule with this much noise follows a rule of its own.
inline constexpr double kLeastNoiseOfPartialRule = 0.05;
// A group leans to a value that this share of its rows has. Several such groups show a tendency.
inline constexpr double kShareOfLeaning = 0.85;
// Partial rules are sought only for a column of so few values. With more, some group is pure by
// chance.
inline constexpr std::uint64_t kFewCategories = 12;

}  // namespace infine
