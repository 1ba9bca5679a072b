#include "core/entities/stray_rows.h"

namespace infine {
namespace {

enum class RowKind : std::uint8_t { kData, kBlank, kHeader };

bool has_code(const std::vector<Code>& codes, Code code) {
    return std::ranges::find(codes, code) != codes.end();
}

// Most cells of a header row have their column's name. The others may have been renamed, or be NULL
// because their type could not hold the name.
RowKind kind_of(const ProfiledTable& table, CodedColumns columns, std::size_t row,
                bool may_be_header) {
    std::size_t names = 0;
    std::size_t values = 0;
    for (Position at = 0; at < columns.size() && (may_be_header || values == 0); ++at) {
        const Code code = columns[at]->codes[row];
        if (has_code(table.profile(at).own_names, code)) {
            ++names;
        } else if (code != kNullCode && !has_code(table.profile(at).placeholders, code)) {
            ++values;
        }
    }
    if (names + values == 0) {
        return RowKind::kBlank;
    }
    return names > std::max<std::size_t>(1, values) ? RowKind::kHeader : RowKind::kData;
}

}  // namespace

StrayRows find_stray_rows(ProfiledTable& table) {
    std::vector<const CodedColumn*> columns;
    std::size_t named_columns = 0;
    bool may_be_blank = true;
    for (Position at = 0; at < table.width(); ++at) {
        const ColumnProfile& profile = table.profile(at);
        columns.push_back(&table.column(at));
        named_columns += profile.own_names.empty() ? 0 : 1;
        may_be_blank &= profile.has_nulls || !profile.placeholders.empty();
    }
    const bool may_be_header = named_columns > 1;
    // In a single column, a NULL is only a missing value. A sample would miscount the rows.
    if (table.width() < 2 || table.whole().is_sampled() || !(may_be_blank || may_be_header)) {
        return {};
    }
    StrayRows stray;
    auto others = std::make_shared<Rows>();
    InterruptThrottle throttle;
    for (std::size_t row = 0; row < table.row_count(); ++row) {
        throttle.advance(columns.size());
        const RowKind kind = kind_of(table, columns, row, may_be_header);
        if (kind == RowKind::kData) {
            extend(*others, 1, Row(row));
        } else {
            ++(kind == RowKind::kBlank ? stray.blank : stray.headers);
        }
    }
    // Where half of the rows are such, they are what the result consists of.
    if (stray.blank + stray.headers == 0 || stray.blank + stray.headers >= others->size()) {
        return {};
    }
    if (stray.headers > 0) {
        table.take_own_names_as_placeholders();
    }
    stray.others =
        std::make_shared<RowRelation>(table.rows()->context(), others->size(),
                                      std::vector<RowRelation::Input>{{table.rows(), others}});
    return stray;
}

}  // namespace infine
