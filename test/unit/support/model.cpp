#include "unit/support/model.h"

#include <algorithm>
#include <bit>

#include "core/runtime/errors.h"
#include "unit/coding/code_integers.h"

namespace infine::model {

CodedTable encode(const Table& rows, std::size_t count, std::size_t width) {
    CodedTable table{count, {}};
    for (std::size_t column = 0; column < width; ++column) {
        Tuple values;
        for (std::size_t row = 0; row < count; ++row) {
            values.push_back(rows[row][column]);
        }
        table.columns.push_back(code_integers(values));
    }
    return table;
}

bool holds(const Table& rows, Positions lhs, Position rhs, NullRule nulls) {
    std::map<Tuple, Value> seen;
    return std::ranges::all_of(rows, [&](const Tuple& row) {
        Tuple key;
        for (const Position position : lhs) {
            key.push_back(row[position]);
        }
        return (nulls == NullRule::kDistinct && std::ranges::count(key, Value()) > 0) ||
               seen.emplace(key, row[rhs]).first->second == row[rhs];
    });
}

std::set<Dependency> minimal_dependencies(const Table& rows, std::size_t width,
                                          const Options& options) {
    std::set<Dependency> found;
    for (std::size_t rhs = 0; rhs < width; ++rhs) {
        std::vector<unsigned> valid;
        for (unsigned set = 0; set < 1U << width; ++set) {
            std::vector<Position> lhs;
            for (std::size_t position = 0; position < width; ++position) {
                if ((set >> position & 1U) != 0) {
                    lhs.push_back(Position(position));
                }
            }
            if ((set >> rhs & 1U) == 0 && lhs.size() <= options.max_lhs &&
                std::ranges::none_of(valid, [&](unsigned less) { return (less & ~set) == 0; }) &&
                holds(rows, lhs, Position(rhs), options.nulls)) {
                valid.push_back(set);
                found.emplace(lhs, rhs);
            }
        }
    }
    return found;
}

std::set<Dependency> as_set(const DependencyList& dependencies) {
    std::set<Dependency> set;
    for (std::size_t index = 0; index < dependencies.size(); ++index) {
        const Positions lhs = dependencies.lhs(index);
        set.emplace(std::vector(lhs.begin(), lhs.end()), dependencies.rhs(index));
    }
    return set;
}

StepId Database::table(std::size_t width, const Table& rows) {
    const auto id = StepId(plan_.steps.size());
    plan_.steps.emplace_back();
    ColumnList& columns = columns_.emplace_back();
    while (columns.size() < width) {
        columns.push_back(ColumnId(plan_.columns.size()));
        plan_.columns.push_back({id, {}, false});
    }
    std::vector<Record>& records = rows_.emplace_back();
    for (const Tuple& row : rows) {
        Record& record = records.emplace_back();
        for (std::size_t position = 0; position < width; ++position) {
            record[columns[position]] = row[position];
        }
    }
    return id;
}

ColumnId Database::differs_from(ColumnId column, std::int64_t value) {
    const auto id = ColumnId(plan_.columns.size());
    plan_.columns.push_back({0, {column}, true});
    rejected_values_[id] = value;
    return id;
}

StepId Database::add(Step step) {
    const auto id = StepId(plan_.steps.size());
    for (const auto& filter : step.filters) {
        if (filter) {
            plan_.columns[*filter].origin = id;
        }
    }
    ColumnList columns;
    for (const StepId input : step.inputs) {
        add_each_once(columns, columns_[input]);
    }
    std::vector<Record> records = step.inputs.size() == 2 ? join(step) : rows_[step.inputs[0]];
    if (step.inputs.size() == 1) {
        std::erase_if(records, [&](const Record& record) { return !passes(step, record); });
    }
    columns_.push_back(std::move(columns));
    rows_.push_back(std::move(records));
    plan_.steps.push_back(std::move(step));
    return id;
}

void Database::finish(StepId root, const ColumnList& outputs) {
    plan_.root = root;
    plan_.as_written = table(outputs.size(), rows(root, outputs));
    plan_.steps.back().op = Operator::kOpaque;
    for (std::size_t position = 0; position < outputs.size(); ++position) {
        plan_.outputs.push_back({"", {outputs[position]}, columns_.back()[position]});
    }
}

Answer Database::discover(const Options& options) {
    Progress progress;
    return in_fine(plan_, *this, options, progress);
}

Value Database::value(const Record& record, ColumnId column) const {
    if (const auto rejected = rejected_values_.find(column); rejected != rejected_values_.end()) {
        const Value operand = value(record, plan_.columns[column].operands[0]);
        return operand && operand != rejected->second ? Value(1) : Value();
    }
    const auto found = record.find(column);
    return found == record.end() ? Value() : found->second;
}

bool Database::passes(const Step& step, const Record& record) const {
    const auto is_met = [&](const Equality& equality) {
        const Value left = value(record, equality.left);
        return left == value(record, equality.right) && (left || equality.nulls_match);
    };
    const auto is_set = [&](const auto& filter) { return !filter || value(record, *filter); };
    return std::ranges::all_of(step.equalities, is_met) &&
           std::ranges::all_of(step.filters, is_set);
}

std::vector<Database::Record> Database::join(const Step& step) const {
    const std::vector<Record>& left = rows_[step.inputs[0]];
    const std::vector<Record>& right = rows_[step.inputs[1]];
    const bool is_full = step.op == Operator::kFullJoin;
    std::vector<Record> joined;
    std::vector<bool> is_met(right.size());
    for (const Record& first : left) {
        const std::size_t before = joined.size();
        for (std::size_t index = 0; index < right.size(); ++index) {
            Record both = first;
            both.insert(right[index].begin(), right[index].end());
            if (passes(step, both)) {
                joined.push_back(std::move(both));
                is_met[index] = true;
            }
        }
        if (joined.size() == before && (is_full || step.op == Operator::kLeftJoin)) {
            joined.push_back(first);
        }
    }
    for (std::size_t index = 0; index < right.size(); ++index) {
        if (!is_met[index] && (is_full || step.op == Operator::kRightJoin)) {
            joined.push_back(right[index]);
        }
    }
    return joined;
}

Table Database::rows(StepId step, Columns columns) const {
    Table table;
    for (const Record& record : rows_.at(step)) {
        Tuple& tuple = table.emplace_back();
        for (const ColumnId column : columns) {
            tuple.push_back(value(record, column));
        }
    }
    return table;
}

CodedTable Database::read(const ReadRequest& request) {
    if (failing_steps.contains(request.step)) {
        throw RowError();
    }
    ColumnList ids;
    for (const RequestedColumn& column : request.columns) {
        ids.push_back(column.id);
    }
    const Table all = rows(request.step, ids);
    std::size_t count = request.wants_more ? 2 : all.size();
    while (count < all.size() && request.wants_more(encode(all, count, ids.size()))) {
        count *= 4;
    }
    CodedTable table = encode(all, std::min(count, all.size()), ids.size());
    for (std::size_t index = 0; index < ids.size(); ++index) {
        if (!request.columns[index].keep_dictionary) {
            table.columns[index]->dictionary = nullptr;
        }
    }
    rows_read[request.step] += table.rows;
    return table;
}

std::optional<double> Database::mean_growth(StepId join, StepId input, Columns keys) {
    const Table joined = rows(join, keys);
    const Table own = rows(input, keys);
    const std::set<Tuple> values(own.begin(), own.end());
    double mean = 0;
    for (const Tuple& value : values) {
        mean += double(std::ranges::count(joined, value)) / double(std::ranges::count(own, value)) /
                double(values.size());
    }
    return mean;
}

std::uint64_t Database::count_padded(StepId join, Side side) {
    const ColumnId column = columns(plan_.steps[join].inputs[side]).front();
    return std::ranges::count_if(rows_.at(join),
                                 [&](const Record& record) { return !record.contains(column); });
}

Estimate Database::estimate(StepId step) {
    return {static_cast<double>(rows_.at(step).size()), costs[step]};
}

}  // namespace infine::model
