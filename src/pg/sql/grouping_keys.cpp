#include "pg/sql/grouping_keys.h"

#include "pg/fence.h"
#include "pg/sql/names.h"

extern "C" {
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace infine::pg {
namespace {

bool groups_as_text(Oid type) {
    const TypeCacheEntry* entry = lookup_type_cache(type, TYPECACHE_EQ_OPR | TYPECACHE_LT_OPR);
    if (!OidIsValid(entry->eq_opr)) {
        return true;
    }
    // Built-in types that cannot be sorted, such as xid, or put in an array, have one text a value.
    const bool fits_array = OidIsValid(get_array_type(type)) || type_is_array(type);
    return type < FirstNormalObjectId && !(OidIsValid(entry->lt_opr) && fits_array);
}

}  // namespace

GroupingKey::GroupingKey(Oid type)
    : type_(guarded([&] { return getBaseType(type); })),
      is_text_(guarded([&] { return groups_as_text(type_); })) {}

std::string GroupingKey::of(const std::string& value) const {
    return is_text_ ? "CAST(" + value + " AS pg_catalog.text)" : value;
}

std::string GroupingKey::value_of(const std::string& key) const {
    // Any other type shows in JSON as its text anyway, and some cannot be read back.
    const bool is_structured = guarded([&] {
        return type_ == JSONOID || type_is_array(type_) || get_typtype(type_) == TYPTYPE_COMPOSITE;
    });
    if (!is_text_ || !is_structured) {
        return key;
    }
    return "CAST(" + key + " AS " + guarded([&] { return format_type_be_qualified(type_); }) + ")";
}

// Whether the fields of an anonymous record can be compared shows only in its values.
bool GroupingKey::can_be_sorted() const {
    return type_ != RECORDOID && type_ != RECORDARRAYOID &&
           (is_text_ || guarded([&] {
                return OidIsValid(lookup_type_cache(type_, TYPECACHE_LT_OPR)->lt_opr);
            }));
}

bool GroupingKey::can_be_hashed() const {
    return is_text_ || guarded([&] {
               return OidIsValid(
                   lookup_type_cache(type_, TYPECACHE_HASH_EXTENDED_PROC)->hash_extended_proc);
           });
}

std::string fingerprint_of(std::span<const GroupingKey> kinds,
                           const std::vector<std::string>& keys) {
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

std::string is_not_null(const std::string& value) {
    return value + " IS DISTINCT FROM NULL";
}

std::string are_same(const std::string& key, const std::string& other_key) {
    // Arrays find their NULL elements equal. A NULL array, though, becomes an empty one.
    return "ARRAY[" + key + "] OPERATOR(pg_catalog.=) ARRAY[" + other_key + "] AND (" +
           is_not_null(key) + ") OPERATOR(pg_catalog.=) (" + is_not_null(other_key) + ")";
}

}  // namespace infine::pg
