#include "core/relations/combined_column.h"

#include "core/coding/word_dictionary.h"

namespace infine {
namespace {

template <typename ColumnAt>
ColumnPtr combine(std::size_t rows, std::size_t width, ColumnAt column_at) {
    if (width == 1) {
        return column_at(0);
    }
    auto codes = filled<Vec<Code>>(rows);
    Code next = 1;
    for (std::size_t index = 0; index < width; ++index) {
        const ColumnPtr further = column_at(index);
        WordDictionary pairs;
        next = 1;
        for_each_index(rows, [&](std::size_t row) {
            const Word pair = Word{codes[row]} * further->code_limit + further->codes[row];
            codes[row] = pair == 0 ? kNullCode : pairs.encode(pair, next);
        });
    }
    return generate_column(rows, next, [&](std::size_t row) { return codes[row]; });
}

}  // namespace

ColumnPtr combined_column(const RowRelation& relation, Columns columns) {
    return combine(relation.row_count(), columns.size(),
                   [&](std::size_t at) { return relation.peek(columns[at]); });
}

ColumnPtr combined_column(std::size_t rows, std::span<const ColumnPtr> columns) {
    return combine(rows, columns.size(), [&](std::size_t at) { return columns[at]; });
}

}  // namespace infine
