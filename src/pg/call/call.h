#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/questions/entities.h"
#include "core/questions/in_fine.h"
#include "core/questions/rank.h"
#include "core/runtime/interrupts.h"
#include "core/runtime/memory.h"
#include "core/runtime/threads.h"
#include "pg/backend/snapshot.h"
#include "pg/call/arguments.h"
#include "pg/reader/spi_source.h"
#include "pg/reader/worker_snapshots.h"
#include "pg/sql/analysed_query.h"

namespace infine::pg {

// A Call holds what every SQL function needs to work on a query: the memory budget, cancellation,
// progress notices, the analysis and a Source. It lives inside run_fenced(), and must outlive
// whatever the core returns.
class Call {
  public:
    explicit Call(const Arguments& arguments);

    const AnalysedQuery& query() const { return *query_; }
    const Plan& plan() const { return query_->plan(); }
    const Options& options() const { return options_; }
    StepRunner& runner() { return source_->runner(); }
    // A function that shows values calls this first. The returned object fills as rows are read
    // into memory.
    const ExactColumns& keep_exact_values() { return source_->keep_exact_values(); }

    // Runs `question`, a function of a QueryContext, in the core.
    template <typename Question>
    auto ask(Question question) {
        return infine::ask(plan(), *source_, options_, progress_, question);
    }
    Answer discover();
    Ranking rank(double max_error);
    EntityModel entities(double max_error);
    // Finds the entities in memory, so that their counts come from all rows and never from a
    // sample.
    EntityModel entities_in_memory();

    // Runs a question that needs the rows in memory, whatever infine.strategy says.
    template <typename Question>
    auto ask_in_memory(Question question, bool keeps_values) {
        Options options = options_;
        options.strategy = Strategy::kMemory;
        options.applies_distinct = true;
        options.keeps_values = keeps_values;
        try {
            return infine::ask(plan(), *source_, options, progress_, question);
        } catch (const LimitExceeded& exceeded) {
            throw LimitExceeded(exceeded.limit() == Limit::kMemory ? Limit::kMemoryWithoutFallback
                                                                   : exceeded.limit());
        }
    }

    // Runs a question in memory, and in the database only if the rows do not fit and the strategy
    // allows it. This suits a question that is far slower in the database, or has less evidence
    // there.
    template <typename Question>
    auto ask_in_memory_first(Question question, bool keeps_values) {
        try {
            return ask_in_memory(question, keeps_values);
        } catch (const LimitExceeded& exceeded) {
            if (exceeded.limit() != Limit::kMemoryWithoutFallback &&
                exceeded.limit() != Limit::kRowsPerStep) {
                throw;
            }
            if (options_.strategy == Strategy::kMemory) {
                throw LimitExceeded(exceeded.limit() == Limit::kMemoryWithoutFallback
                                        ? Limit::kMemory
                                        : exceeded.limit());
            }
        }
        Options options = options_;
        options.strategy = Strategy::kDatabase;
        options.applies_distinct = true;
        return infine::ask(plan(), *source_, options, progress_, question);
    }

    std::vector<ColumnType> output_types() const;

    // Returns the step's SQL as the caller would write it.
    const std::string& display(StepId step);

    // Call this after the last read, unless the call ends in an error. It may throw TablesChanged.
    void close();

  private:
    using Clock = std::chrono::steady_clock;

    void on_interrupt_check();
    void report_progress();

    MemoryContext context_;
    Options options_;
    Progress progress_;
    std::chrono::milliseconds report_interval_;
    Clock::time_point next_report_;
    MemoryBudget budget_;
    ThreadLimit threads_;
    InterruptHook hook_;
    std::unique_ptr<AnalysedQuery> query_;
    TableSet tables_;
    std::optional<WorkerSnapshots> workers_;
    bool has_own_snapshot_ = false;
    std::optional<SpiSource> source_;
    std::vector<std::optional<std::string>> displays_;
};

void notify_fewer_than_two_rows();

}  // namespace infine::pg
