#include "core/database/sample_part.h"

#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"
#include "core/search/miner.h"

namespace infine {
namespace {

std::shared_ptr<CodedColumn> recoded(const CodedColumn& column, const Rows& rows) {
    auto new_codes = filled<Vec<Code>>(column.code_limit, kNoCode);
    new_codes[kNullCode] = kNullCode;
    Code limit = 1;
    for_each_index(rows.size(), [&](std::size_t index) {
        Code& code = new_codes[column.codes[rows[index]]];
        code = code == kNoCode ? limit++ : code;
    });
    return generate_column(rows.size(), limit,
                           [&](std::size_t at) { return new_codes[column.codes[rows[at]]]; });
}

}  // namespace

SamplePart::SamplePart(Workspace& workspace, Context context, Columns columns,
                       const CodedTable& table)
    : Relation(context),
      workspace_(workspace),
      columns_(columns.begin(), columns.end()),
      rows_(std::make_shared<RowRelation>(context, columns, table)),
      is_witness_(filled<Vec<std::uint8_t>>(table.rows)) {}

std::size_t SamplePart::equal_rows(Columns columns) const {
    return Partition::by_column(*combined_column(*rows_, columns), NullRule::kEqual).size();
}

Counterexamples SamplePart::decide(Workspace& workspace, Columns lhs, ColumnId rhs) const {
    return note(rows_->validate(workspace, lhs, rhs));
}

Counterexamples SamplePart::decide_repeats(Workspace& workspace, Columns columns) const {
    return note(rows_->find_repeats(workspace, columns));
}

Counterexamples SamplePart::note(const Counterexamples& found) const {
    for (const RowPair& pair : found.pairs()) {
        is_witness_[pair.first] = is_witness_[pair.second] = 1;
    }
    return found;
}

void SamplePart::keep_witnesses() {
    Rows kept;
    for_each_index(is_witness_.size(), [&](std::size_t row) {
        if (is_witness_[row] != 0) {
            extend(kept, 1, Row(row));
        }
    });
    CodedTable table{kept.size(), {}};
    for (const ColumnId column : columns_) {
        table.columns.push_back(recoded(*rows_->uncached_column(column), kept));
    }
    auto flags = filled<Vec<std::uint8_t>>(kept.size(), 1);
    rows_ = std::make_shared<RowRelation>(context(), columns_, table);
    is_witness_ = std::move(flags);
    workspace_.free_dead_caches();
}

bool SamplePart::condense(std::size_t max_lhs, std::size_t max_dependencies) {
    std::size_t found = 0;
    const auto count = [&](auto... /*dependency*/) {
        if (++found > max_dependencies) {
            throw LimitExceeded(Limit::kDependencies);
        }
    };
    bool is_equivalent = true;
    try {
        mine_dependencies(workspace_, *this, columns_, max_lhs, count);
        mine_keys(workspace_, *this, columns_, max_lhs, count);
    } catch (const LimitExceeded&) {
        is_equivalent = false;
    }
    keep_witnesses();
    return is_equivalent;
}

}  // namespace infine
