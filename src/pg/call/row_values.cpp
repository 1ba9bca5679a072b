#include "pg/call/row_values.h"

#include <algorithm>
#include <stdexcept>

#include "core/profiles/column_values.h"
#include "core/relations/row_relation.h"

namespace infine::pg {

Code RowValues::DecodedColumn::code_at(Row row) const {
    const Row read = rows_read == nullptr ? row : (*rows_read)[row];
    return read == kPadding ? kNullCode : codes->codes[read];
}

RowValues::DecodedColumn& RowValues::decoded(ColumnId column) {
    auto known = decoded_.find(column);
    if (known == decoded_.end()) {
        const auto [origin, rows_read] = rows_->origin_of(column);
        const ColumnPtr coded = origin->uncached_column(column);
        const ColumnPtr exact = exact_ == nullptr ? nullptr : exact_->of(coded);
        DecodedColumn added = exact == nullptr
                                  ? DecodedColumn{{query_.type_of(column), coded->dictionary},
                                                  coded,
                                                  rows_read,
                                                  false}
                                  : DecodedColumn{ValueReader(exact->dictionary), exact, rows_read,
                                                  exact->code_limit > coded->code_limit};
        known = decoded_.emplace(column, std::move(added)).first;
    }
    return known->second;
}

Json RowValues::cell(ColumnId column, Row row) {
    DecodedColumn& values = decoded(column);
    return values.reader.json(values.code_at(row));
}

std::optional<std::string> RowValues::text(ColumnId column, Row row) {
    DecodedColumn& values = decoded(column);
    const Code code = values.code_at(row);
    return code == kNullCode ? std::nullopt : std::optional(values.reader.text(code));
}

Json RowValues::object(Positions outputs, Row row) {
    std::vector<std::pair<std::string, Json>> fields;
    for (const Position output : outputs) {
        fields.emplace_back(query_.plan().outputs[output].name, cell(columns_[output], row));
    }
    return Json::object(fields);
}

const Rows& RowValues::typical_rows(const ColumnList& columns) {
    if (const auto known = typical_rows_.find(columns); known != typical_rows_.end()) {
        return known->second;
    }
    const DecodedColumn& values = decoded(columns[0]);
    const ColumnPtr groups = combined_column(*rows_, columns);
    const ColumnPtr exact =
        generate_column(rows_->row_count(), values.codes->code_limit,
                        [&](std::size_t row) { return values.code_at(Row(row)); });
    const ColumnPtr variants = combined_column(rows_->row_count(), std::array{groups, exact});
    const Rows sizes = count_codes_of(*variants);
    Rows typical = filled<Rows>(groups->code_limit, kPadding);
    for_each_index(rows_->row_count(), [&](std::size_t row) {
        Row& best = typical[groups->codes[row]];
        if (best == kPadding || sizes[variants->codes[row]] > sizes[variants->codes[best]]) {
            best = Row(row);
        }
    });
    std::erase(typical, kPadding);
    InterruptThrottle throttle;
    std::ranges::sort(typical, [&](Row first, Row second) {
        throttle.advance();
        const auto differing = std::ranges::find_if(columns, [&](ColumnId column) {
            return rows_->code(column, first) != rows_->code(column, second);
        });
        return differing != columns.end() &&
               rows_->code(*differing, first) < rows_->code(*differing, second);
    });
    return typical_rows_[columns] = std::move(typical);
}

std::vector<Code> RowValues::codes_at(Columns columns, Row row) const {
    std::vector<Code> codes(columns.size());
    std::ranges::transform(columns, codes.begin(),
                           [&](ColumnId column) { return rows_->code(column, row); });
    return codes;
}

Row RowValues::typical_row(ColumnId column, Code code, const ColumnList& group, Row near) {
    ColumnList columns{column};
    if (decoded(column).has_variants) {
        columns.insert(columns.end(), group.begin(), group.end());
    }
    std::vector<Code> wanted = codes_at(columns, near);
    wanted[0] = code;
    const Rows& typical = typical_rows(columns);
    const auto found = std::ranges::lower_bound(typical, wanted, {},
                                                [&](Row row) { return codes_at(columns, row); });
    if (found != typical.end() && codes_at(columns, *found) == wanted) {
        return *found;
    }
    if (columns.size() == 1) {
        throw std::logic_error("no row has the suggested value");
    }
    return typical_row(column, code, {}, near);
}

}  // namespace infine::pg
