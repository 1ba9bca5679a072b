// An exact value is its type's OID and then its bytes, without the header of a varlena.
#include "pg/values/exact_values.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstring>

#include "pg/backend/fence.h"
#include "pg/values/name_datums.h"
#include "pg/values/value_coding.h"
#include "pg/values/varlena.h"

namespace infine::pg {
namespace {

void set_exact(ValueBatch& batch, std::size_t row, Oid type, std::string_view bytes) {
    std::array<char, sizeof(Word)> few{};
    const std::size_t size = sizeof type + bytes.size();
    char* to = size < few.size() ? few.data() : batch.set_unfilled_bytes(row, size);
    std::memcpy(to, &type, sizeof type);
    std::ranges::copy(bytes, to + sizeof type);
    if (to == few.data()) {
        batch.set_bytes(row, {to, size});
    }
}

}  // namespace

bool has_loose_equality(ColumnType column) {
    switch (coding_of(column.type, column.collation)) {
        case Coding::kNumeric:
        case Coding::kPaddedText:
            // A declared scale or length leaves one way to write each value.
            guarded([&] { getBaseTypeAndTypmod(column.type, &column.typmod); });
            return column.typmod < 0;
        case Coding::kFloat4:
        case Coding::kFloat8:
        case Coding::kGeneric:
            return true;
        default:
            return false;
    }
}

ExactWriter::ExactWriter(TupleDesc columns, std::size_t count)
    : scratch_(guarded([] {
          return AllocSetContextCreate(CurrentMemoryContext, "infine exact value",
                                       ALLOCSET_DEFAULT_SIZES);
      })) {
    for (std::size_t index = 0; index < count; ++index) {
        const FormData_pg_attribute& column = *TupleDescAttr(columns, static_cast<int>(index));
        if (has_loose_equality({column.atttypid, column.attcollation, column.atttypmod})) {
            columns_.push_back(index);
            types_.push_back(guarded([&] { return getBaseType(column.atttypid); }));
            lengths_.push_back(column.attlen);
            are_by_value_.push_back(column.attbyval);
        }
    }
}

std::size_t ExactWriter::write(std::size_t index, Datum value, bool is_null, ValueBatch& batch,
                               std::size_t row) const {
    assert(index < columns_.size());
    if (is_null) {
        batch.set_null(row);
        return 0;
    }
    const bool needs_copy = lengths_[index] == -1 && is_toasted(value);
    if (needs_copy) {
        MemoryContext outer = MemoryContextSwitchTo(scratch_);
        value = detoasted(value);
        MemoryContextSwitchTo(outer);
    }
    std::string_view bytes;
    if (are_by_value_[index]) {
        bytes = {reinterpret_cast<const char*>(&value), sizeof value};
    } else if (lengths_[index] == -1) {
        bytes = content_of(value);
    } else {
        bytes = {DatumGetPointer(value), datumGetSize(value, false, lengths_[index])};
    }
    set_exact(batch, row, types_[index], bytes);
    if (needs_copy) {
        MemoryContextReset(scratch_);
    }
    return bytes.size();
}

TypedDatum exact_datum(const StoredValue& stored) {
    const std::string whole = stored.text();
    TypedDatum typed;
    std::memcpy(&typed.type, whole.data(), sizeof typed.type);
    const std::string_view bytes = std::string_view(whole).substr(sizeof typed.type);
    int16 length = 0;
    bool is_by_value = false;
    guarded([&] { get_typlenbyval(typed.type, &length, &is_by_value); });
    if (is_by_value) {
        std::memcpy(&typed.value, bytes.data(), sizeof typed.value);
    } else if (length == -1) {
        typed.value = text_datum(bytes);
    } else {
        typed.value = guarded([&] {
            return PointerGetDatum(std::memcpy(palloc(bytes.size()), bytes.data(), bytes.size()));
        });
    }
    return typed;
}

void ExactColumns::add(const ColumnPtr& column, ColumnPtr exact) {
    by_column_[column] = std::move(exact);
}

void ExactColumns::drop_unused() {
    std::erase_if(by_column_, [](const auto& entry) { return entry.first.expired(); });
}

ColumnPtr ExactColumns::of(const ColumnPtr& column) const {
    const auto found = by_column_.find(column);
    return found == by_column_.end() ? nullptr : found->second;
}

}  // namespace infine::pg
