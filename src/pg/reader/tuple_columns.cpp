#include "pg/reader/tuple_columns.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "pg/values/varlena.h"

namespace infine::pg {

struct TupleColumns::Attribute {
    int index;
    int length;
    std::uintptr_t alignment;
    bool is_by_value;
    bool is_wanted;
    // What it is in a row that is older than the column.
    bool is_null_if_missing;
    Datum value_if_missing;
    RowBlock::Column* column;
};

namespace {

using Attribute = TupleColumns::Attribute;

constexpr int kVarlena = -1;
constexpr int kAnyLength = 0;

struct Walk {
    std::span<const HeapTupleHeader> tuples;
    // In each tuple, the end of the last value.
    std::array<char*, RowBlock::kMaxRows> places;
    bool has_toasted;
};

char* aligned(char* place, std::uintptr_t alignment) {
    return place + (-reinterpret_cast<std::uintptr_t>(place) & (alignment - 1));
}

// Steps over one attribute in every tuple. Values of a known length are passed by value.
template <bool kHasGaps, int kLength>
void step(const Attribute attribute, Walk& walk) {
    RowBlock::Column& column = *attribute.column;
    const std::span<const HeapTupleHeader> tuples = walk.tuples;
    std::memset(column.nulls, 0, sizeof column.nulls);
    for (std::size_t row = 0; row < tuples.size(); ++row) {
        if constexpr (kHasGaps) {
            HeapTupleHeader tuple = tuples[row];
            if (attribute.index >= static_cast<int>(HeapTupleHeaderGetNatts(tuple))) {
                column.values[row] = attribute.value_if_missing;
                column.nulls[row] = attribute.is_null_if_missing;
                continue;
            }
            if ((tuple->t_infomask & HEAP_HASNULL) != 0 &&
                att_isnull(attribute.index, tuple->t_bits)) {
                column.nulls[row] = true;
                continue;
            }
        }
        char* place = walk.places[row];
        if constexpr (kLength == kVarlena) {
            // A value with a one-byte header is not aligned, and padding is zero.
            if (VARATT_IS_1B(place) && !VARATT_IS_1B_E(place)) [[likely]] {
                walk.places[row] = place + VARSIZE_1B(place);
            } else {
                place = *place == 0 ? aligned(place, attribute.alignment) : place;
                walk.has_toasted |= attribute.is_wanted && is_toasted(PointerGetDatum(place));
                walk.places[row] = place + VARSIZE_ANY(place);
            }
            column.values[row] = PointerGetDatum(place);
        } else {
            const int length = kLength == kAnyLength ? attribute.length : kLength;
            place = aligned(place, attribute.alignment);
            column.values[row] =
                fetch_att(place, kLength != kAnyLength || attribute.is_by_value, length);
            walk.places[row] = att_addlength_pointer(place, length, place);
        }
    }
}

template <bool kHasGaps>
void step_by_length(const Attribute& attribute, Walk& walk) {
    if (attribute.length == kVarlena) {
        step<kHasGaps, kVarlena>(attribute, walk);
    } else if (attribute.is_by_value && attribute.length == 4) {
        step<kHasGaps, 4>(attribute, walk);
    } else if (attribute.is_by_value && attribute.length == sizeof(Datum)) {
        step<kHasGaps, sizeof(Datum)>(attribute, walk);
    } else {
        step<kHasGaps, kAnyLength>(attribute, walk);
    }
}

}  // namespace

TupleColumns::TupleColumns(TupleDesc table, List* wanted) {
    const int target_count = list_length(wanted);
    for (int target = 0; target < target_count; ++target) {
        attribute_count_ = std::max(attribute_count_, list_nth_int(wanted, target));
    }
    attributes_ = static_cast<Attribute*>(palloc(attribute_count_ * sizeof(Attribute)));
    columns_ =
        static_cast<RowBlock::Column*>(palloc((target_count + 1) * sizeof(RowBlock::Column)));
    for (int index = 0; index < attribute_count_; ++index) {
        const FormData_pg_attribute& stored = *TupleDescAttr(table, index);
        attributes_[index] = {.index = index,
                              .length = stored.attlen,
                              .alignment = att_align_nominal(1, stored.attalign),
                              .is_by_value = stored.attbyval,
                              .is_wanted = false,
                              .is_null_if_missing = true,
                              .value_if_missing = 0,
                              .column = &columns_[target_count]};
    }
    for (int target = 0; target < target_count; ++target) {
        if (const int number = list_nth_int(wanted, target); number != 0) {
            Attribute& attribute = attributes_[number - 1];
            attribute.is_wanted = true;
            attribute.column = &columns_[target];
            attribute.value_if_missing =
                getmissingattr(table, number, &attribute.is_null_if_missing);
        }
    }
}

RowBlock TupleColumns::extract(std::span<const HeapTupleHeader> tuples) {
    Walk walk{.tuples = tuples, .places = {}, .has_toasted = false};
    bool has_nulls = false;
    int fewest_attributes = attribute_count_;
    for (std::size_t row = 0; row < tuples.size(); ++row) {
        HeapTupleHeader tuple = tuples[row];
        walk.places[row] = reinterpret_cast<char*>(tuple) + tuple->t_hoff;
        has_nulls |= (tuple->t_infomask & HEAP_HASNULL) != 0;
        fewest_attributes = std::min<int>(fewest_attributes, HeapTupleHeaderGetNatts(tuple));
    }
    for (const Attribute& attribute : std::span(attributes_, attribute_count_)) {
        if (has_nulls || attribute.index >= fewest_attributes) {
            step_by_length<true>(attribute, walk);
        } else {
            step_by_length<false>(attribute, walk);
        }
    }
    // The value for a missing column comes from the catalog, and can be of any size.
    return {.columns = columns_,
            .rows = tuples.size(),
            .may_be_large = walk.has_toasted || fewest_attributes < attribute_count_};
}

}  // namespace infine::pg
