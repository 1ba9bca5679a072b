// What a column is for, judged from its values, its name, the catalog and the query. Entities and
// suspects share this one profile. It does not depend on the order of the rows.
#pragma once

#include "core/profiles/column_values.h"

namespace infine {

enum class ColumnRole : std::uint8_t { kIdentifier, kCategory, kMeasure, kTime, kProse };

// The type of most values, even where they are stored as text.
enum class UsualType : std::uint8_t { kInteger, kDecimal, kDate, kCode, kWords, kOther };

struct ColumnProfile {
    ColumnRole role = ColumnRole::kCategory;
    UsualType usual_type = UsualType::kOther;
    // How much the column looks like an identifier, from 0 for a measure to 1 for a declared key.
    double key_score = 0;
    // The values that certainly stand for "not known".
    std::vector<Code> placeholders{};
    // The values that spell the name of the column, as those of a header row do.
    std::vector<Code> own_names{};
    // The number of distinct values, of which NULL is one.
    std::uint64_t values = 0;
    // The number of pairs of rows that have the same value.
    std::uint64_t pairs = 0;
    std::uint64_t rows_of_commonest = 0;
    bool has_nulls = false;
    // The mean length of the distinct values, in bytes.
    std::size_t mean_length = 0;
};

// Turns the bits of odds that a column is an identifier into a key score.
double key_score_of(double bits);

// The column has the share `sampled_share` of all rows.
ColumnProfile profile_of(const CodedColumn& column, const Output& output, double sampled_share);

// What the catalog or the query says of a column. Each outweighs the values and the name.
enum class KeyEvidence : std::uint8_t { kJoined, kGrouped, kDeclared };
void add_key_evidence(ColumnProfile& profile, KeyEvidence evidence);

}  // namespace infine
