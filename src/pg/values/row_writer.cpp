#include "pg/values/row_writer.h"

#include <bit>
#include <cassert>
#include <cmath>
#include <cstring>
#include <limits>
#include <string_view>
#include <type_traits>

#include "pg/backend/fence.h"
#include "pg/values/numeric.h"
#include "pg/values/varlena.h"

namespace infine::pg {
namespace {

template <Coding kCoding>
using Fixed = std::integral_constant<Coding, kCoding>;

// Sign extension gives an integer the same word in every width.
Word integer_word(std::int64_t value) {
    return static_cast<Word>(value);
}

// All NaNs are equal, and so are both zeros.
Word float_word(double value) {
    if (std::isnan(value)) {
        value = std::numeric_limits<double>::quiet_NaN();
    }
    return value == 0 ? 0 : std::bit_cast<Word>(value);
}

[[gnu::always_inline]] inline std::string_view without_padding(std::string_view text) {
    constexpr std::string_view kBlanks = "        ";
    while (text.size() >= kBlanks.size() &&
           std::memcmp(&text[text.size() - kBlanks.size()], kBlanks.data(), kBlanks.size()) == 0) {
        text.remove_suffix(kBlanks.size());
    }
    while (text.ends_with(' ')) {
        text.remove_suffix(1);
    }
    return text;
}

[[gnu::always_inline]] inline std::size_t write_varlena(Coding coding, Datum value,
                                                        ValueBatch& batch, std::size_t row) {
    const std::string_view content = content_of(value);
    if (coding == Coding::kNumeric) {
        set_numeric(batch, row, content);
    } else {
        batch.set_bytes(row, coding == Coding::kPaddedText ? without_padding(content) : content);
    }
    return content.size();
}

}  // namespace

RowWriter::RowWriter(TupleDesc columns, std::size_t count)
    : generic_writers_(count), scratch_(guarded([] {
          return AllocSetContextCreate(CurrentMemoryContext, "infine value",
                                       ALLOCSET_DEFAULT_SIZES);
      })) {
    for (std::size_t index = 0; index < count; ++index) {
        const FormData_pg_attribute& column = *TupleDescAttr(columns, static_cast<int>(index));
        codings_.push_back(coding_of(column.atttypid, column.attcollation));
        if (codings_.back() == Coding::kGeneric) {
            generic_writers_[index] =
                std::make_unique<GenericWriter>(column.atttypid, column.attcollation);
        }
    }
}

[[gnu::always_inline]] inline std::size_t RowWriter::write_value(Coding coding, std::size_t column,
                                                                 Datum value, ValueBatch& batch,
                                                                 std::size_t row) {
    switch (coding) {
        case Coding::kBool:
            batch.set_word(row, DatumGetBool(value) ? 1 : 0);
            break;
        case Coding::kChar:
            batch.set_word(row, DatumGetUInt8(value));
            break;
        case Coding::kInt16:
            batch.set_word(row, integer_word(DatumGetInt16(value)));
            break;
        case Coding::kInt32:
            batch.set_word(row, integer_word(DatumGetInt32(value)));
            break;
        case Coding::kInt64:
            batch.set_word(row, integer_word(DatumGetInt64(value)));
            break;
        case Coding::kOid:
            batch.set_word(row, DatumGetObjectId(value));
            break;
        case Coding::kFloat4:
            batch.set_word(row, float_word(DatumGetFloat4(value)));
            break;
        case Coding::kFloat8:
            batch.set_word(row, float_word(DatumGetFloat8(value)));
            break;
        case Coding::kUuid:
            batch.set_bytes(row, {DatumGetPointer(value), UUID_LEN});
            break;
        case Coding::kName:
            batch.set_bytes(row, NameStr(*DatumGetName(value)));
            break;
        case Coding::kBytes:
        case Coding::kPaddedText:
        case Coding::kNumeric:
            return is_toasted(value) ? write_with_scratch(column, value, batch, row)
                                     : write_varlena(coding, value, batch, row);
        case Coding::kGeneric:
            return write_with_scratch(column, value, batch, row);
    }
    return 0;
}

std::size_t RowWriter::write(const Datum* values, const bool* nulls, std::span<ValueBatch> batches,
                             std::size_t row) {
    assert(batches.size() <= codings_.size());
    const Coding* codings = codings_.data();
    std::size_t bytes = 0;
    for (std::size_t column = 0; column < batches.size(); ++column) {
        if (nulls[column]) {
            batches[column].set_null(row);
        } else {
            bytes += write_value(codings[column], column, values[column], batches[column], row);
        }
    }
    return bytes;
}

std::size_t RowWriter::write(const RowBlock& block, std::size_t begin, std::size_t count,
                             std::span<ValueBatch> batches, std::size_t row) {
    assert(begin + count <= block.rows && block.rows <= RowBlock::kMaxRows);
    std::size_t bytes = 0;
    for (std::size_t column = 0; column < batches.size(); ++column) {
        const Datum* values = block.columns[column].values + begin;
        const bool* nulls = block.columns[column].nulls + begin;
        ValueBatch& batch = batches[column];
        const auto write_as = [=, this, &batch](auto coding) {
            std::size_t written = 0;
            for (std::size_t index = 0; index < count; ++index) {
                if (nulls[index]) {
                    batch.set_null(row + index);
                } else {
                    written += write_value(coding, column, values[index], batch, row + index);
                }
            }
            return written;
        };
        // Each common coding gets a loop of its own, in which write_value() has no switch left.
        switch (codings_[column]) {
            case Coding::kInt32:
                bytes += write_as(Fixed<Coding::kInt32>());
                break;
            case Coding::kInt64:
                bytes += write_as(Fixed<Coding::kInt64>());
                break;
            case Coding::kBytes:
                bytes += write_as(Fixed<Coding::kBytes>());
                break;
            case Coding::kPaddedText:
                bytes += write_as(Fixed<Coding::kPaddedText>());
                break;
            case Coding::kNumeric:
                bytes += write_as(Fixed<Coding::kNumeric>());
                break;
            default:
                bytes += write_as(codings_[column]);
        }
    }
    return bytes;
}

std::size_t RowWriter::write_with_scratch(std::size_t column, Datum value, ValueBatch& batch,
                                          std::size_t row) {
    MemoryContext outer = MemoryContextSwitchTo(scratch_);
    const std::size_t bytes = codings_[column] == Coding::kGeneric
                                  ? generic_writers_[column]->write(value, batch, row)
                                  : write_varlena(codings_[column], detoasted(value), batch, row);
    MemoryContextSwitchTo(outer);
    MemoryContextReset(scratch_);
    return bytes;
}

}  // namespace infine::pg
