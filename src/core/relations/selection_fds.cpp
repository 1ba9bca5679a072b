#include "core/relations/selection_fds.h"

#include <utility>

namespace infine {

RowRelationPtr selection_fds(Context context, const RowRelationPtr& input, Rows kept) {
    // A row of NULLs is new, and may break what held on the input.
    const bool is_subset = kept.empty() || kept.back() != kPadding;
    const std::size_t count = kept.size();
    if (is_subset && count == input->row_count()) {
        return input;
    }
    // Where few rows are left, testing them is cheaper than asking the input. Provenance then asks
    // it about the minimal dependencies alone.
    const bool inherits = is_subset && 2 * count >= input->row_count();
    return input->pick(context, std::make_shared<Rows>(std::move(kept)),
                       inherits ? input : nullptr);
}

RowRelationPtr selection_fds(Context context, const RowRelationPtr& input,
                             const CodedColumn& filter) {
    Rows kept;
    for_each_index(filter.codes.size(), [&](std::size_t row) {
        if (filter.codes[row] != kNullCode) {
            make_room(kept, 1);
            kept.push_back(Row(row));
        }
    });
    return selection_fds(context, input, std::move(kept));
}

}  // namespace infine
