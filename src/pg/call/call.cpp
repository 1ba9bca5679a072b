#include "pg/call/call.h"

#include "core/entities/candidates.h"
#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"
#include "pg/backend/settings.h"
#include "pg/backend/snapshot.h"
#include "pg/backend/subtransaction.h"
#include "pg/call/flaw_text.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMaxStepBytesInNotice = 200;

std::string abridged(const std::string& text) {
    return text.size() <= kMaxStepBytesInNotice ? text
                                                : clipped(text, kMaxStepBytesInNotice) + "...";
}

EntityModel with_notices(const Plan& plan, EntityModel model) {
    if (model.row_count < 2) {
        notify_fewer_than_two_rows();
    }
    for (const FlawText& flaw : flaw_texts(plan, model)) {
        guarded([&] {
            ereport(NOTICE, errmsg("%s", flaw.message.c_str()), errhint("%s", flaw.hint.c_str()));
        });
    }
    return model;
}

}  // namespace

Call::Call(const Arguments& arguments)
    : context_(CurrentMemoryContext),
      options_(arguments.options),
      report_interval_(settings.progress_interval_ms),
      next_report_(Clock::now() + report_interval_),
      budget_(static_cast<std::size_t>(settings.max_memory_kb) * 1024),
      threads_(settings.max_threads),
      hook_([this] { on_interrupt_check(); }) {
    // Analysis runs functions too, as when it reads a literal or folds a constant.
    in_read_only_subtransaction([&] { query_ = analyse(arguments.query, arguments.detail); });
    tables_ = table_set_of(query_->relations());
    workers_.emplace(query_->relations());
    has_own_snapshot_ = push_snapshot_if_outdated(query_->relations());
    if (options_.strategy != Strategy::kMemory && query_->is_opaque_and_volatile()) {
        query_->keep_rows(plan().root);
    }
    source_.emplace(*query_, progress_);
    displays_.resize(plan().steps.size());
}

Answer Call::discover() {
    Answer answer = in_fine(plan(), *source_, options_, progress_);
    if (answer.has_fewer_than_two_rows) {
        notify_fewer_than_two_rows();
    }
    return answer;
}

Ranking Call::rank(double max_error) {
    options_.applies_distinct = true;
    const auto question = [&](QueryContext& query) { return infine::rank(query, max_error); };
    Ranking ranking = options_.strategy == Strategy::kDatabase && max_error == 0
                          ? ask(question)
                          : ask_in_memory_first(question, false);
    if (ranking.has_fewer_than_two_rows) {
        notify_fewer_than_two_rows();
    }
    return ranking;
}

EntityModel Call::entities(double max_error) {
    // The entity search ignores max_lhs, which bounds only the mining of rows from the database.
    options_.max_lhs = kMaxKeyColumns;
    return with_notices(
        plan(), ask_in_memory_first(
                    [&](QueryContext& query) { return find_entities(query, max_error); }, true));
}

EntityModel Call::entities_in_memory() {
    return with_notices(
        plan(), ask_in_memory([](QueryContext& query) { return find_entities(query, 0); }, true));
}

std::vector<ColumnType> Call::output_types() const {
    std::vector<ColumnType> types;
    for (const Output& output : plan().outputs) {
        types.push_back(query_->type_of(output.as_written));
    }
    return types;
}

const std::string& Call::display(StepId step) {
    std::optional<std::string>& text = displays_[step];
    if (!text) {
        // A progress notice may call this from inside the executor, whose memory context is
        // short-lived.
        const MemoryScope scope(context_);
        text = query_->display(step, Qualification::kWhereNeeded);
    }
    return *text;
}

void Call::close() {
    runner().close();
    const bool are_tables_steady = table_set_of(query_->relations()) == tables_;
    // After an error, the abort pops the snapshot instead.
    if (has_own_snapshot_) {
        has_own_snapshot_ = false;
        guarded(PopActiveSnapshot);
    }
    if (!are_tables_steady) {
        throw TablesChanged(false);
    }
    if (!workers_->have_stayed_the_same()) {
        throw TablesChanged(true);
    }
}

void Call::on_interrupt_check() {
    if (INTERRUPTS_PENDING_CONDITION()) {
        guarded([] { CHECK_FOR_INTERRUPTS(); });
    }
    if (report_interval_.count() > 0 && Clock::now() >= next_report_) {
        // Writing the notice may reach an interrupt check itself.
        next_report_ = Clock::time_point::max();
        report_progress();
        next_report_ = Clock::now() + report_interval_;
    }
}

void Call::report_progress() {
    const std::string step = progress_.step ? abridged(display(*progress_.step)) : "the query";
    guarded([&] {
        ereport(
            NOTICE,
            errmsg("working on %s: %llu rows read and %zu dependencies found so far", step.c_str(),
                   static_cast<unsigned long long>(progress_.rows), progress_.dependencies),
            progress_.tested == nullptr || *progress_.tested == 0
                ? 0
                : errdetail("%llu left sides have been tried.",
                            static_cast<unsigned long long>(*progress_.tested)),
            errhidecontext(true));
    });
}

void notify_fewer_than_two_rows() {
    guarded([] {
        ereport(NOTICE, errmsg("query returns fewer than two rows, so every column is constant"));
    });
}

}  // namespace infine::pg
