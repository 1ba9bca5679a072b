#include "pg/call/violations_in_memory.h"

#include "core/questions/conflicts.h"
#include "pg/call/row_values.h"

namespace infine::pg {
namespace {

// Something that is listed by its falling number of rows, and then by its values.
struct Listed {
    std::span<const Row> rows;
    Vec<Json> values;

    bool operator<(const Listed& other) const {
        return rows.size() != other.rows.size()
                   ? rows.size() > other.rows.size()
                   : std::lexicographical_compare(values.begin(), values.end(),
                                                  other.values.begin(), other.values.end());
    }
};

Listed listed_by(RowValues& values, Columns columns, std::span<const Row> rows) {
    check_for_interrupts();
    Listed listed{rows, {}};
    for (const ColumnId column : columns) {
        listed.values.push_back(values.cell(column, rows[0]));
    }
    return listed;
}

Vec<Listed> first_groups(const Conflicts& conflicts, RowValues& values, Columns lhs,
                         std::size_t most) {
    Vec<Listed> heap;
    for (const Row index : conflicts.largest) {
        Listed next = listed_by(values, lhs, conflicts.groups->cluster(index));
        if (heap.size() == most) {
            if (!(next < heap.front())) {
                continue;
            }
            std::pop_heap(heap.begin(), heap.end());
            heap.pop_back();
        }
        heap.push_back(std::move(next));
        std::push_heap(heap.begin(), heap.end());
    }
    std::sort_heap(heap.begin(), heap.end());
    return heap;
}

Json examples_of(RowValues& values, Positions outputs, std::span<const Row> rows,
                 std::size_t most) {
    Vec<Json> examples;
    for (const Row row : rows.first(std::min(most, rows.size()))) {
        check_for_interrupts();
        examples.push_back(values.object(outputs, row));
    }
    std::sort(examples.begin(), examples.end());
    return Json::array(examples);
}

}  // namespace

std::vector<Position> shown_outputs(const Plan& plan, const ViolationsRequest& request) {
    return request.max_examples == 0 ? request.rule.outputs() : PlanIndex(plan).all_outputs();
}

std::uint64_t list_violations_of(const LoadedResult& view, Workspace& workspace,
                                 const AnalysedQuery& query, const ViolationsRequest& request,
                                 ResultRows& result) {
    const Rule& rule = request.rule;
    const std::vector<Position> shown = shown_outputs(query.plan(), request);
    ColumnList columns(query.plan().outputs.size(), kNoColumn);
    for (std::size_t index = 0; index < shown.size(); ++index) {
        columns[shown[index]] = view.columns[index];
    }
    ColumnList lhs;
    std::ranges::transform(rule.lhs, std::back_inserter(lhs),
                           [&](Position at) { return columns[at]; });
    const ColumnList rhs = rule.is_key() ? ColumnList() : ColumnList{columns[rule.rhs]};
    const ColumnId right = rule.is_key() ? kWholeRow : rhs[0];
    const RowRelationPtr rows = view.rows->numbered_rows()->as_rows();
    RowValues values(query, rows, columns);

    const Conflicts conflicts =
        find_largest_conflicts(workspace, *rows, lhs, right, request.max_groups);
    std::uint64_t group_id = 0;
    for (const Listed& group : first_groups(conflicts, values, lhs, request.max_groups)) {
        const Vec<Rows> parts = split_by_value(workspace, *rows, group.rows, right);
        Vec<Listed> sorted;
        for (const Rows& part : parts) {
            sorted.push_back(listed_by(values, rhs, part));
        }
        std::sort(sorted.begin(), sorted.end());
        const Json lhs_values = values.object(rule.lhs, group.rows[0]);
        ++group_id;
        for (const Listed& part : sorted) {
            result.add({bigint_cell(group_id), lhs_values.datum(),
                        rule.is_key() ? Cell() : part.values[0].datum(),
                        bigint_cell(part.rows.size()),
                        rule.is_key() ? Cell() : BoolGetDatum(&part == sorted.data()),
                        examples_of(values, shown, part.rows, request.max_examples).datum()});
        }
    }
    return conflicts.violating_groups;
}

}  // namespace infine::pg
