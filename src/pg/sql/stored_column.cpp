#include "pg/sql/stored_column.h"

#include "pg/backend/compat.h"
#include "pg/backend/fence.h"
#include "pg/sql/grouping_keys.h"

namespace infine::pg {
namespace {

// Tells whether the caller can name the object and the object outlasts the session. Call this
// inside guarded().
bool is_usable_in_table(Oid catalog, Oid object) {
    const ObjectAddress address{catalog, object, 0};
    const Oid schema = get_object_namespace(&address);
    return object < FirstNormalObjectId || (may_use_schema(schema) && !isAnyTempNamespace(schema));
}

// Call it inside guarded().
bool has_domain_constraints(Oid type) {
    check_stack_depth();
    if (get_typtype(type) == TYPTYPE_DOMAIN) {
        return DomainHasConstraints(type) || has_domain_constraints(getBaseType(type));
    }
    if (const Oid element = get_element_type(type); OidIsValid(element)) {
        return has_domain_constraints(element);
    }
    if (get_typtype(type) != TYPTYPE_COMPOSITE) {
        return false;
    }
    TupleDesc fields = lookup_rowtype_tupdesc_copy(type, -1);
    for (int index = 0; index < fields->natts; ++index) {
        const FormData_pg_attribute* field = TupleDescAttr(fields, index);
        if (!field->attisdropped && has_domain_constraints(field->atttypid)) {
            return true;
        }
    }
    return false;
}

std::string collate_clause(Oid collation) {
    return guarded([&] {
        const ObjectAddress address{CollationRelationId, collation, 0};
        return psprintf(" COLLATE %s", quote_qualified_identifier(
                                           get_namespace_name(get_object_namespace(&address)),
                                           get_collation_name(collation)));
    });
}

}  // namespace

StoredColumn::StoredColumn(ColumnType source) : source_(source), stored_(source) {
    guarded([&] {
        // A column has no collation if the collations of its inputs conflict.
        const bool has_collation = OidIsValid(source.collation) &&
                                   is_usable_in_table(CollationRelationId, source.collation);
        if (!has_collation && type_is_collatable(source.type)) {
            stored_.collation = DEFAULT_COLLATION_OID;
        }
    });
    store_as(source.type, source.typmod);
}

void StoredColumn::store_as(Oid type, int32 typmod) {
    stored_.type = type;
    stored_.typmod = typmod;
    if (guarded([&] {
            return !OidIsValid(type) || get_typtype(type) == TYPTYPE_PSEUDO ||
                   !is_usable_in_table(TypeRelationId, type);
        })) {
        store_as_text();
    }
}

void StoredColumn::store_as_text() {
    stored_ = {TEXTOID, DEFAULT_COLLATION_OID};
    is_printed_ = true;
}

bool StoredColumn::keeps_equality() const {
    return !is_printed_ && stored_.collation == source_.collation &&
           GroupingKey(stored_).can_be_sorted();
}

bool StoredColumn::has_constraints() const {
    return guarded([&] { return has_domain_constraints(stored_.type); });
}

void StoredColumn::relax() {
    int32 typmod = stored_.typmod;
    const Oid laxer = guarded([&] {
        const Oid element = get_element_type(stored_.type);
        return OidIsValid(element) ? get_array_type(getBaseTypeAndTypmod(element, &typmod))
                                   : getBaseTypeAndTypmod(stored_.type, &typmod);
    });
    if (laxer == stored_.type) {
        store_as_text();
    } else {
        store_as(laxer, typmod);
    }
}

std::string StoredColumn::type_name() const {
    return guarded([&] {
        return format_type_extended(stored_.type, stored_.typmod,
                                    FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
    });
}

std::string StoredColumn::declaration() const {
    const bool is_implied =
        !OidIsValid(stored_.collation) ||
        stored_.collation == guarded([&] { return get_typcollation(stored_.type); });
    return type_name() + (is_implied ? "" : collate_clause(stored_.collation));
}

std::string StoredColumn::converted(const std::string& value) const {
    if (is_printed_) {
        return printed_sql(value);
    }
    return stored_.type == source_.type ? value : "CAST(" + value + " AS " + type_name() + ")";
}

std::string StoredColumn::as_stored(const std::string& value) const {
    const bool is_changed = stored_.type != source_.type || stored_.collation != source_.collation;
    return is_changed && OidIsValid(stored_.collation)
               ? "(" + converted(value) + collate_clause(stored_.collation) + ")"
               : converted(value);
}

std::string StoredColumn::sort_key(const std::string& value) const {
    const GroupingKey key(stored_);
    return key.can_be_sorted() ? key.of(value) : printed_sql(value);
}

std::string StoredColumn::null_test(const std::string& value, bool is_null) const {
    // IS NULL would look at the fields of a composite.
    if (guarded([&] { return type_is_rowtype(stored_.type); })) {
        return is_null ? value + " IS NOT DISTINCT FROM NULL" : is_not_null(value);
    }
    return value + (is_null ? " IS NULL" : " IS NOT NULL");
}

std::string printed_sql(const std::string& value) {
    return "CASE WHEN " + is_not_null(value) + " THEN pg_catalog.concat(" + value + ") END";
}

}  // namespace infine::pg
