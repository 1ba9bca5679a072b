#include "pg/reader/sorted_pass_sink.h"

#include <utility>

#include "pg/backend/fence.h"
#include "pg/backend/memory_scope.h"

namespace infine::pg {

SortedPassSink::SortedPassSink(const ReadRequest& request, std::size_t stretch_rows,
                               Progress& progress, const Visit& visit)
    : request_(request),
      stretch_rows_(stretch_rows),
      progress_(progress),
      visit_(visit),
      context_(guarded([] {
          return AllocSetContextCreate(CurrentMemoryContext, "infine stretch",
                                       ALLOCSET_SMALL_SIZES);
      })) {}

bool SortedPassSink::accept(TupleTableSlot* row) {
    slot_getallattrs(row);
    const std::size_t width = request_.columns.size();
    if (std::exchange(last_, row->tts_values[width]) != row->tts_values[width] &&
        rows_ >= stretch_rows_) {
        end_stretch();
    }
    if (!stretch_) {
        // The stretch's writer keeps its caches in the current context, and begin() raises no
        // error.
        const MemoryScope scope(context_);
        stretch_.emplace(request_, progress_);
        stretch_->begin(row->tts_tupleDescriptor, static_cast<double>(stretch_rows_));
    }
    stretch_->accept(row);
    return is_complete_ = ++rows_ <= 2 * stretch_rows_;
}

bool SortedPassSink::finish() {
    end_stretch();
    return is_complete_;
}

void SortedPassSink::end_stretch() {
    if (stretch_) {
        const CodedTable table = std::move(*stretch_).finish();
        stretch_.reset();
        MemoryContextReset(context_);
        rows_ = 0;
        visit_(table);
    }
}

}  // namespace infine::pg
