#include "pg/sql/grouping_keys.h"

#include <cassert>

#include "pg/backend/fence.h"
#include "pg/printing/deparse.h"
#include "pg/printing/names.h"
#include "pg/values/generic_writer.h"

namespace infine::pg {
namespace {

bool groups_as_text(Oid type) {
    const TypeCacheEntry* entry = lookup_type_cache(type, TYPECACHE_EQ_OPR | TYPECACHE_LT_OPR);
    // A type that borrows the equality of text may lack the collation that it needs.
    if (!OidIsValid(entry->eq_opr) ||
        (entry->eq_opr == TextEqualOperator && !OidIsValid(entry->typcollation))) {
        return true;
    }
    // A built-in type that cannot be sorted, such as xid, or has no array type, prints each value
    // in only one way.
    const bool fits_array = OidIsValid(get_array_type(type)) || type_is_array(type);
    return type < FirstNormalObjectId && !(OidIsValid(entry->lt_opr) && fits_array);
}

}  // namespace

GroupingKey::Form GroupingKey::form_of(Oid base_type, Oid collation) {
    if (groups_as_text(base_type)) {
        // A type's own cast to text need not agree with its output function.
        Oid function = InvalidOid;
        const CoercionPathType cast =
            find_coercion_pathway(TEXTOID, base_type, COERCION_EXPLICIT, &function);
        return cast == COERCION_PATH_FUNC ? Form::kPrinted : Form::kText;
    }
    // A column has no collation if the collations of its inputs conflict.
    if (!OidIsValid(collation)) {
        return type_is_collatable(base_type) ? Form::kCollated : Form::kValue;
    }
    if (hash_ignores_collation(base_type) && !get_collation_isdeterministic(collation)) {
        return type_is_array(base_type) ? Form::kTextArray : Form::kText;
    }
    return Form::kValue;
}

GroupingKey::GroupingKey(ColumnType column)
    : type_(guarded([&] { return getBaseType(column.type); })),
      form_(guarded([&] { return form_of(type_, column.collation); })) {}

std::string GroupingKey::of(const std::string& value) const {
    switch (form_) {
        case Form::kCollated:
            return "(" + value + " COLLATE pg_catalog.\"default\")";
        case Form::kText:
            return "CAST(" + value + " AS pg_catalog.text)";
        case Form::kTextArray:
            return "CAST(" + value + " AS pg_catalog.text[])";
        case Form::kPrinted:
            return "CASE WHEN " + is_not_null(value) + " THEN pg_catalog.concat(" + value + ") END";
        case Form::kValue:
            break;
    }
    return value;
}

std::string GroupingKey::value_of(const std::string& key) const {
    // A scalar type shows in JSON as its text anyway, and some scalar types cannot be read back.
    const bool is_structured = guarded([&] {
        return type_ == JSONOID || type_is_array(type_) || get_typtype(type_) == TYPTYPE_COMPOSITE;
    });
    if (!is_text() || !is_structured || guarded([&] { return is_hidden_type(type_); })) {
        return key;
    }
    return "CAST(" + key + " AS " + guarded([&] { return format_type_be_qualified(type_); }) + ")";
}

std::string GroupingKey::are_same(const std::string& key, const std::string& other_key) const {
    // Arrays find their NULL elements equal. A NULL array, though, becomes an empty one.
    std::string same = "ARRAY[" + key + "] OPERATOR(pg_catalog.=) ARRAY[" + other_key + "]";
    if (guarded([&] { return type_is_array(type_); })) {
        same += " AND (" + is_not_null(key) + ") OPERATOR(pg_catalog.=) (" +
                is_not_null(other_key) + ")";
    }
    return same;
}

// Whether the fields of an anonymous record can be compared shows only in its values.
bool GroupingKey::can_be_sorted() const {
    return type_ != RECORDOID && type_ != RECORDARRAYOID &&
           (is_text() || guarded([&] {
                return OidIsValid(lookup_type_cache(type_, TYPECACHE_LT_OPR)->lt_opr);
            }));
}

bool GroupingKey::can_be_hashed() const {
    return is_text() || guarded([&] {
               return OidIsValid(
                   lookup_type_cache(type_, TYPECACHE_HASH_EXTENDED_PROC)->hash_extended_proc);
           });
}

std::string fingerprint_of(std::span<const GroupingKey> kinds,
                           const std::vector<std::string>& keys) {
    assert(kinds.size() == keys.size());
    std::vector<std::string> hashes;
    for (std::size_t index = 0; index < keys.size(); ++index) {
        if (kinds[index].can_be_hashed()) {
            hashes.push_back("pg_catalog.hash_array_extended(ARRAY[" + keys[index] + "], " +
                             std::to_string(index + 1) + ")");
        }
    }
    return hashes.empty() ? "CAST(0 AS bigint)"
                          : "(" + separated(hashes, " OPERATOR(pg_catalog.#) ") + ")";
}

std::string as_grouped(const std::string& value) {
    return "CASE WHEN " + is_not_null(value) + " THEN " + value + " END";
}

std::string is_not_null(const std::string& value) {
    return value + " IS DISTINCT FROM NULL";
}

}  // namespace infine::pg
