#include "pg/values/generic_writer.h"

#include <string_view>
#include <utility>

#include "pg/backend/fence.h"
#include "pg/values/varlena.h"

namespace infine::pg {

GenericWriter::GenericWriter(Oid type, Oid collation)
    : type_(type), context_(CurrentMemoryContext) {
    guarded([&] {
        Oid function = InvalidOid;
        // The text of xml is what a cast gives. Its output function drops a declaration.
        const bool is_stored_as_text =
            find_coercion_pathway(TEXTOID, type, COERCION_EXPLICIT, &function) ==
            COERCION_PATH_RELABELTYPE;
        getTypeOutputInfo(is_stored_as_text ? TEXTOID : type, &function, &is_varlena_);
        fmgr_info(function, &output_);
    });
    if (!is_anonymous_record(type)) {
        numbering_ = make_numbering(type, collation, context_);
    }
}

std::size_t GenericWriter::write(Datum value, ValueBatch& batch, std::size_t row) {
    if (is_varlena_) {
        value = detoasted(value);
    }
    if (const std::optional<Word> word = word_of(value)) {
        batch.set_word(row, *word);
        return 0;
    }
    const std::string_view text = OutputFunctionCall(&output_, value);
    batch.set_bytes(row, text);
    return text.size();
}

std::optional<Word> GenericWriter::word_of(Datum value) {
    if (numbering_ != nullptr) {
        return numbering_->number_of(value);
    }
    shape_.clear();
    if (!is_anonymous_record(type_) || !append_shape(value, type_, shape_)) {
        return std::nullopt;
    }
    const Shaped& shaped = numbering_for_shape();
    // Inverted, to stay clear of the short texts that other rows may give.
    return ~(shaped.index << 32 | shaped.numbering->number_of(value));
}

const GenericWriter::Shaped& GenericWriter::numbering_for_shape() {
    auto found = by_shape_.find(shape_);
    if (found == by_shape_.end()) {
        Shaped shaped{by_shape_.size(), make_numbering(type_, InvalidOid, context_)};
        found = by_shape_.emplace(shape_, std::move(shaped)).first;
    }
    return found->second;
}

}  // namespace infine::pg
