#include "pg/values/record_shape.h"

namespace infine::pg {
namespace {

bool append_field(HeapTupleHeader record, const FormData_pg_attribute& field, RecordShape& shape) {
    shape.push_back(field.atttypid);
    shape.push_back(field.attcollation);
    if (!is_anonymous_record(field.atttypid)) {
        return OidIsValid(lookup_type_cache(field.atttypid, TYPECACHE_CMP_PROC)->cmp_proc);
    }
    bool is_null = false;
    const Datum value = GetAttributeByNum(record, field.attnum, &is_null);
    return is_null || append_shape(value, field.atttypid, shape);
}

bool append_fields(HeapTupleHeader record, RecordShape& shape) {
    TupleDesc fields =
        lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(record), HeapTupleHeaderGetTypMod(record));
    bool is_comparable = true;
    for (int index = 0; is_comparable && index < fields->natts; ++index) {
        const FormData_pg_attribute& field = *TupleDescAttr(fields, index);
        is_comparable = field.attisdropped || append_field(record, field, shape);
    }
    ReleaseTupleDesc(fields);
    return is_comparable;
}

bool append_elements(ArrayType* array, RecordShape& shape) {
    ArrayIterator elements = array_create_iterator(array, 0, nullptr);
    Datum element = 0;
    bool is_null = false;
    while (array_iterate(elements, &element, &is_null)) {
        if (!is_null && !append_shape(element, RECORDOID, shape)) {
            return false;
        }
    }
    return true;
}

}  // namespace

bool is_anonymous_record(Oid type) {
    return type == RECORDOID || type == RECORDARRAYOID;
}

bool append_shape(Datum value, Oid type, RecordShape& shape) {
    check_stack_depth();
    CHECK_FOR_INTERRUPTS();
    const bool is_comparable = type == RECORDOID
                                   ? append_fields(DatumGetHeapTupleHeader(value), shape)
                                   : append_elements(DatumGetArrayTypeP(value), shape);
    // Marks the end, so that the nesting can be told.
    shape.push_back(InvalidOid);
    return is_comparable;
}

}  // namespace infine::pg
