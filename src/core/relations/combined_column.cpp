#include "core/relations/combined_column.h"

#include "core/coding/word_dictionary.h"

namespace infine {

ColumnPtr combined_column(const Flat& relation, Columns columns) {
    if (columns.size() == 1) {
        return relation.peek(columns[0]);
    }
    auto combined = std::make_shared<CodedColumn>();
    combined->codes = filled<Vec<Code>>(relation.row_count());
    for (const ColumnId id : columns) {
        const ColumnPtr further = relation.peek(id);
        WordDictionary pairs;
        Code next = 1;
        for_each_index(combined->codes.size(), [&](std::size_t row) {
            Code& code = combined->codes[row];
            const Word pair = Word{code} * further->code_limit + further->codes[row];
            code = pair == 0 ? kNullCode : pairs.encode(pair, next);
        });
        combined->code_limit = next;
    }
    for_each_index(combined->codes.size(), [&](std::size_t row) {
        combined->has_nulls |= combined->codes[row] == kNullCode;
    });
    return combined;
}

}  // namespace infine
