#include "core/database/sample.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "core/runtime/errors.h"

namespace infine {
namespace {

// What a row takes while it is coded and tested, beside its codes.
constexpr std::size_t kBytesPerValue = 28;
constexpr std::size_t kBytesPerRow = 64;
// Two rows are the least that can show anything.
constexpr std::size_t kFewestRows = 2;
// Each shard may send as many, and a rule with the shard key needs none.
constexpr std::size_t kFirstForeignRows = 128;
constexpr std::size_t kMaxSlicedColumns = 6;
constexpr Code kFewestSlicedValues = 64;
constexpr double kSliceMargin = 1.25;
constexpr int kPartShift = 32;

}  // namespace

Sample::Sample(Workspace& workspace, Context context, Aggregates& database, StepId step,
               Columns columns, const Options& options)
    : workspace_(workspace),
      context_(context),
      database_(database),
      step_(step),
      columns_(columns.begin(), columns.end()),
      options_(options) {}

SamplePart& Sample::first_part() {
    if (entries_.empty()) {
        const std::size_t row_bytes = kBytesPerRow + kBytesPerValue * columns_.size();
        fetch_rows_ = std::max(kFewestRows,
                               std::min(options_.sample_rows, memory_available() / 2 / row_bytes));
        SampleRequest request;
        if (database_.is_foreign(step_, columns_)) {
            request.max_rows = kFirstForeignRows;
            has_started_small_ = request.max_rows < fetch_rows_;
        }
        code_limits_.resize(columns_.size());
        is_whole_ = fetch(request);
    }
    return entries_.front()->part;
}

bool Sample::is_whole() {
    first_part();
    return is_whole_;
}

void Sample::enlarge() {
    if (has_started_small_) {
        fetch({});
    }
}

CodedTable Sample::fetch_cross_section(double step_rows) {
    const bool is_small = is_whole();
    const std::size_t max_rows = is_small ? fetch_rows_ : std::max(kFewestRows, fetch_rows_ / 2);
    const std::vector<RowFilter> filters =
        is_small ? std::vector<RowFilter>() : slices_for(step_rows, max_rows);
    make_room();
    SampleRequest request{
        .step = step_, .columns = columns_, .max_rows = max_rows, .keeps_values = true};
    request.filters = filters;
    CodedTable table = database_.sample(request);
    // A few values may have nearly all the rows, and be in no slice.
    if (!filters.empty() && table.rows < max_rows / 4) {
        table = {};
        request.filters = {};
        table = database_.sample(request);
    }
    return table;
}

bool Sample::fetch(SampleRequest request) {
    make_room();
    request.step = step_;
    request.columns = columns_;
    request.hashes_locally = hashes_here_;
    for (const std::size_t most = request.max_rows > 0 ? request.max_rows : SIZE_MAX;;
         fetch_rows_ /= 2) {
        request.max_rows = std::min(most, fetch_rows_);
        try {
            const CodedTable table = database_.sample(request);
            entries_.push_back(std::make_unique<Entry>(workspace_, context_, columns_, table));
            if ((entries_.size() == 1 || has_started_small_) && table.rows >= first_rows_) {
                first_rows_ = table.rows;
                for (std::size_t index = 0; index < columns_.size(); ++index) {
                    code_limits_[index] =
                        std::max(code_limits_[index], table.columns[index]->code_limit);
                }
            }
            return table.rows < request.max_rows;
        } catch (const LimitExceeded& exceeded) {
            // Long values take more than was allowed for.
            if (exceeded.limit() != Limit::kMemory || fetch_rows_ < 2 * kFewestRows) {
                throw;
            }
        }
    }
}

// Only the part for estimates stays as it came.
void Sample::make_room() {
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        Entry& entry = *entries_[index];
        if (!entry.is_condensed && index != estimator_) {
            if (!entry.part.condense(options_.max_lhs, kMaxSearchedDependencies)) {
                entry.duplicates.clear();
            }
            entry.is_condensed = true;
        }
    }
}

Counterexamples Sample::refute(Columns lhs, ColumnId rhs) {
    first_part();
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        SamplePart& part = entries_[index]->part;
        Counterexamples found = rhs == kWholeRow ? part.find_repeats(workspace_, lhs)
                                                 : part.refute(workspace_, lhs, rhs);
        for (RowPair& pair : found.pairs()) {
            pair = {index << kPartShift | pair.first, index << kPartShift | pair.second};
        }
        if (!found.empty()) {
            return found;
        }
    }
    return {};
}

Code Sample::code(ColumnId column, RowRef row) const {
    return entries_[row >> kPartShift]->part.code(column, Row(row));
}

Code Sample::code_limit(ColumnId column) {
    first_part();
    return code_limits_[std::ranges::find(columns_, column) - columns_.begin()];
}

bool Sample::has_few_values(ColumnId column) {
    return contains(columns_, column) && 2 * std::uint64_t{code_limit(column)} <= first_rows_;
}

std::vector<RowFilter> Sample::slices_for(double step_rows, std::size_t max_rows) {
    ColumnList sliced = columns_;
    std::erase_if(sliced, [&](ColumnId column) {
        const bool has_few = code_limit(column) < kFewestSlicedValues;
        return has_started_small_ ? has_few && has_few_values(column)
                                  : has_few || code_limit(column) > first_rows_;
    });
    std::ranges::stable_sort(sliced, std::greater{},
                             [&](ColumnId column) { return code_limit(column); });
    sliced.resize(std::min(sliced.size(), kMaxSlicedColumns));
    const auto modulus = std::uint64_t(
        std::ceil(kSliceMargin * step_rows * double(sliced.size()) / double(max_rows)));
    std::vector<RowFilter> filters;
    for (const ColumnId column : sliced) {
        filters.push_back({{column}, {}, modulus});
    }
    return filters;
}

void Sample::fetch_slices(double step_rows) {
    has_slices_ = true;
    const std::vector<RowFilter> filters = slices_for(step_rows, fetch_rows_);
    if (filters.empty()) {
        estimator_ = entries_.front()->is_condensed ? std::nullopt : std::optional<std::size_t>(0);
        return;
    }
    fetch({.columns = {}, .filters = filters});
    modulus_ = filters[0].modulus;
    for (const RowFilter& filter : filters) {
        sliced_.push_back(filter.columns[0]);
    }
    estimator_ = entries_.size() - 1;
}

double Sample::estimate_repeated_rows(Columns columns, double step_rows) {
    if (!estimator_) {
        return step_rows;
    }
    SamplePart& part = entries_[*estimator_]->part;
    const auto repeated = double(part.repeated_rows(columns));
    const auto slices =
        std::ranges::count_if(sliced_, [&](ColumnId id) { return contains(columns, id); });
    if (slices > 0) {
        return repeated * double(modulus_) / double(slices);
    }
    // Both rows of a pair have to be here by chance.
    const double scale = step_rows / std::max(1.0, double(part.row_count()));
    return repeated * scale * scale;
}

bool Sample::fetch_groups(std::span<const RowFilter> filters,
                          std::span<const DuplicateGroups> duplicates) {
    const auto is_empty = [](const RowFilter& filter) { return filter.fingerprints.empty(); };
    if (std::ranges::all_of(filters, is_empty)) {
        std::ranges::transform(duplicates, std::back_inserter(keys_), &DuplicateGroups::columns);
        return true;
    }
    const auto has_arrived = [&](const DuplicateGroups& groups) {
        return entries_.back()->part.equal_rows(groups.columns) == groups.repeated_rows;
    };
    for (; fetch({.columns = {}, .filters = filters}); distrust_fingerprints()) {
        if (std::ranges::all_of(duplicates, has_arrived)) {
            std::ranges::transform(duplicates, std::back_inserter(entries_.back()->duplicates),
                                   &DuplicateGroups::columns);
            return true;
        }
    }
    return false;
}

void Sample::distrust_fingerprints() {
    if (std::exchange(hashes_here_, true)) {
        throw LimitExceeded(Limit::kInconsistentReads);
    }
}

void Sample::fetch_witnesses(const RowFilter& filter, const GroupTest& test) {
    fetch({.columns = {}, .filters = {&filter, 1}, .witnesses_of = &test});
}

bool Sample::decides(Columns agreeing, std::size_t lhs_size) const {
    const auto is_within = [&](Columns key) { return contains_all(agreeing, key); };
    const auto is_agreeing = [&](ColumnId anchor) { return contains(agreeing, anchor); };
    return std::ranges::any_of(keys_, is_within) ||
           (lhs_size <= options_.max_lhs && std::ranges::any_of(sorted_by_, is_agreeing)) ||
           std::ranges::any_of(entries_, [&](const std::unique_ptr<Entry>& entry) {
               return (!entry->is_condensed || lhs_size <= options_.max_lhs) &&
                      std::ranges::any_of(entry->duplicates, is_within);
           });
}

}  // namespace infine
