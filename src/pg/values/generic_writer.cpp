// A type with no direct Coding is coded through its own support functions. A Numbering keeps a copy
// of each distinct value, in a hash table if the type has a hash function and in a search tree if
// it has only a sort order. The number of the equal copy is then the value's word. A hash only
// finds candidates, and the type's equality decides. A type with no equality is compared by its
// output text.
//
// Whether an anonymous record has an equality shows only in each value, which names its fields. So
// records are numbered separately for each shape.
#include "pg/values/generic_writer.h"

#include <cstring>
#include <string_view>
#include <utility>

#include "core/coding/arena.h"
#include "core/coding/probing_table.h"
#include "pg/backend/fence.h"
#include "pg/values/varlena.h"

namespace infine::pg {
namespace {

// A TypeFunction calls a support function of the type with the column's collation.
class TypeFunction {
  public:
    TypeFunction(Oid function, Oid collation, MemoryContext context) : collation_(collation) {
        guarded([&] { fmgr_info_cxt(function, &info_, context); });
    }

    Datum operator()(Datum value) { return FunctionCall1Coll(&info_, collation_, value); }
    Datum operator()(Datum left, Datum right) {
        // A poor hash function can make one look-up compare every value.
        CHECK_FOR_INTERRUPTS();
        return FunctionCall2Coll(&info_, collation_, left, right);
    }

  private:
    FmgrInfo info_{};
    Oid collation_;
};

// Copies the value into the arena, where the copy counts against the memory budget.
Datum copy_into(Arena& arena, Datum value, const TypeCacheEntry& type) {
    if (type.typbyval) {
        return value;
    }
    const Size size = datumGetSize(value, false, type.typlen);
    void* copy = arena.allocate(size, MAXIMUM_ALIGNOF);
    std::memcpy(copy, DatumGetPointer(value), size);
    return PointerGetDatum(copy);
}

class HashNumbering final : public Numbering {
  public:
    HashNumbering(const TypeCacheEntry& type, Oid collation, MemoryContext context)
        : type_(type),
          hash_(type.hash_proc, collation, context),
          equals_(guarded([&] { return get_opcode(type.eq_opr); }), collation, context) {}

    std::uint32_t number_of(Datum value) override {
        const std::uint32_t hash = DatumGetUInt32(hash_(value));
        const Slot& found = table_.find(mix_bits(hash), [&](const Slot& slot) {
            return slot.type_hash == hash && DatumGetBool(equals_(slot.value, value));
        });
        if (!found.is_empty()) {
            return found.number;
        }
        const auto number = static_cast<std::uint32_t>(table_.size() + 1);
        table_.fill(found, {copy_into(copies_, value, type_), hash, number});
        if (table_.is_full()) {
            table_.grow();
        }
        return number;
    }

  private:
    struct Slot {
        Datum value;
        std::uint32_t type_hash;
        std::uint32_t number;

        std::uint64_t hash() const { return mix_bits(type_hash); }
        bool is_empty() const { return number == 0; }
    };

    const TypeCacheEntry& type_;
    TypeFunction hash_;
    TypeFunction equals_;
    Arena copies_;
    ProbingTable<Slot> table_;
};

class SortNumbering final : public Numbering {
  public:
    SortNumbering(const TypeCacheEntry& type, Oid collation, MemoryContext context)
        : type_(type),
          compare_(type.cmp_proc, collation, context),
          numbers_(std::pmr::polymorphic_allocator<>(&arena_).new_object<Tree>(Less{&compare_})) {}

    std::uint32_t number_of(Datum value) override {
        auto place = numbers_->lower_bound(value);
        if (place == numbers_->end() || numbers_->key_comp()(value, place->first)) {
            const auto number = static_cast<std::uint32_t>(numbers_->size() + 1);
            const Datum copy = copy_into(arena_, value, type_);
            place = numbers_->emplace_hint(place, copy, number);
        }
        return place->second;
    }

  private:
    struct Less {
        TypeFunction* compare;

        // The comparison is guarded because the frames of std::map have destructors.
        bool operator()(Datum left, Datum right) const {
            return guarded([&] { return DatumGetInt32((*compare)(left, right)) < 0; });
        }
    };
    using Tree = std::pmr::map<Datum, std::uint32_t, Less>;

    const TypeCacheEntry& type_;
    TypeFunction compare_;
    Arena arena_;
    // The tree is freed with the arena. Its destructor would visit every node, uncancellably.
    Tree* numbers_;
};

// Numbers by hash if the type has one, and otherwise by sort order. Returns null for a type with no
// equality. The type's functions keep their caches in `context`.
std::unique_ptr<Numbering> make_numbering(Oid type, Oid collation, MemoryContext context) {
    const TypeCacheEntry& entry = *guarded([&] {
        return lookup_type_cache(getBaseType(type),
                                 TYPECACHE_EQ_OPR | TYPECACHE_HASH_PROC | TYPECACHE_CMP_PROC);
    });
    // A column has no collation if those of its inputs conflict. The type's default then applies.
    if (!OidIsValid(collation)) {
        collation = entry.typcollation;
    }
    const bool hash_is_unsound = guarded([&] { return hash_ignores_collation(entry.type_id); });
    if (OidIsValid(entry.eq_opr) && OidIsValid(entry.hash_proc) && !hash_is_unsound) {
        return std::make_unique<HashNumbering>(entry, collation, context);
    }
    if (OidIsValid(entry.cmp_proc)) {
        return std::make_unique<SortNumbering>(entry, collation, context);
    }
    return nullptr;
}

bool is_anonymous_record(Oid type) {
    return type == RECORDOID || type == RECORDARRAYOID;
}

bool append_shape(Datum value, Oid type, RecordShape& shape);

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

// Appends the shape of a record or record[]. Returns false if a field cannot be compared. The call
// may raise an error, and leak in the current context.
bool append_shape(Datum value, Oid type, RecordShape& shape) {
    check_stack_depth();
    CHECK_FOR_INTERRUPTS();
    const bool is_comparable = type == RECORDOID
                                   ? append_fields(DatumGetHeapTupleHeader(value), shape)
                                   : append_elements(DatumGetArrayTypeP(value), shape);
    // An end marker keeps records that differ only in their nesting apart.
    shape.push_back(InvalidOid);
    return is_comparable;
}

}  // namespace

bool hash_ignores_collation(Oid base_type) {
    const Oid element = get_element_type(base_type);
    return base_type == NAMEOID || (OidIsValid(element) && getBaseType(element) == NAMEOID);
}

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
    const ShapeNumbering& shaped = numbering_for_shape();
    // The word is inverted, so that it cannot equal the word of a short text in another row.
    return ~(shaped.index << 32 | shaped.numbering->number_of(value));
}

const GenericWriter::ShapeNumbering& GenericWriter::numbering_for_shape() {
    auto found = by_shape_.find(shape_);
    if (found == by_shape_.end()) {
        ShapeNumbering shaped{by_shape_.size(), make_numbering(type_, InvalidOid, context_)};
        found = by_shape_.emplace(shape_, std::move(shaped)).first;
    }
    return found->second;
}

}  // namespace infine::pg
