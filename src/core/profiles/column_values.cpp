#include "core/profiles/column_values.h"

#include <cstring>

#include "core/profiles/spelling.h"

namespace infine {

Rows count_codes_of(const CodedColumn& column) {
    auto counts = filled<Rows>(column.code_limit);
    for_each_index(column.codes.size(),
                   [&, codes = column.codes.reader()](std::size_t row) { ++counts[codes[row]]; });
    return counts;
}

ColumnPtr with_nulls_for(const ColumnPtr& column, const Vec<bool>& is_dropped) {
    if (std::ranges::find(is_dropped, true) == is_dropped.end()) {
        return column;
    }
    return generate_column(column->codes.size(), column->code_limit,
                           [&, codes = column->codes.reader()](std::size_t row) {
                               return is_dropped[codes[row]] ? kNullCode : codes[row];
                           });
}

ColumnValues::ColumnValues(const CodedColumn& column, const Output& output)
    : output_(output), dictionary_(column.dictionary) {
    if (dictionary_ == nullptr || output.category == TypeCategory::kOther) {
        return;
    }
    values_ = dictionary_->values();
    // A short text is packed into its word, which has just the room to hold it unpacked.
    for_each_index(has_texts() ? values_.size() : 0, [&](std::size_t code) {
        if (StoredValue& value = values_[code]; value.bytes.empty()) {
            const std::string text = value.text();
            std::memcpy(&value.word, text.data(), text.size());
            value.bytes = {reinterpret_cast<const char*>(&value.word), text.size()};
        }
    });
}

std::string ColumnValues::spelling(Code code) const {
    if (!values_.empty() && output_.category == TypeCategory::kInteger) {
        return std::to_string(static_cast<std::int64_t>(values_[code].word));
    }
    return has_texts() ? std::string(text(code)) : std::string();
}

std::optional<double> ColumnValues::number(Code code) const {
    if (has_texts()) {
        return parse_number(text(code));
    }
    if (values_.empty() || output_.to_number == nullptr ||
        output_.category == TypeCategory::kTime) {
        return std::nullopt;
    }
    return output_.to_number(values_[code].word, values_[code].bytes);
}

std::optional<double> ColumnValues::day(Code code) const {
    if (has_texts()) {
        return parse_day(text(code));
    }
    if (values_.empty() || output_.to_number == nullptr ||
        output_.category != TypeCategory::kTime) {
        return std::nullopt;
    }
    return output_.to_number(values_[code].word, values_[code].bytes);
}

std::uint64_t ColumnValues::hash(Code code) const {
    if (values_.empty()) {
        return 0;
    }
    const StoredValue& value = values_[code];
    return mix_bits(value.bytes.empty() ? value.word + 1 : BytesDictionary::hash_of(value.bytes));
}

}  // namespace infine
