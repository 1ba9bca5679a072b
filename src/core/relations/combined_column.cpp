#include "core/relations/combined_column.h"

#include "core/coding/word_dictionary.h"

namespace infine {

ColumnPtr combined_column(const RowRelation& relation, Columns columns) {
    if (columns.size() == 1) {
        return relation.peek(columns[0]);
    }
    auto codes = filled<Vec<Code>>(relation.row_count());
    Code next = 1;
    for (const ColumnId id : columns) {
        const ColumnPtr further = relation.peek(id);
        WordDictionary pairs;
        next = 1;
        for_each_index(codes.size(), [&](std::size_t row) {
            const Word pair = Word{codes[row]} * further->code_limit + further->codes[row];
            codes[row] = pair == 0 ? kNullCode : pairs.encode(pair, next);
        });
    }
    return generate_column(codes.size(), next, [&](std::size_t row) { return codes[row]; });
}

}  // namespace infine
