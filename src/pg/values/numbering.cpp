#include "pg/values/numbering.h"

#include <cstring>
#include <map>

#include "core/coding/arena.h"
#include "core/coding/probing_table.h"
#include "pg/backend/fence.h"

namespace infine::pg {
namespace {

// A function of the type, with the column's collation.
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

// A copy that counts against the budget.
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
        const Slot& found = table_.find(scramble(hash), [&](const Slot& slot) {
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

        std::uint64_t hash() const { return scramble(type_hash); }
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

        // The tree's own frames have destructors.
        bool operator()(Datum left, Datum right) const {
            return guarded([&] { return DatumGetInt32((*compare)(left, right)) < 0; });
        }
    };
    using Tree = std::pmr::map<Datum, std::uint32_t, Less>;

    const TypeCacheEntry& type_;
    TypeFunction compare_;
    Arena arena_;
    // It goes with the arena. Its destructor would visit every node, and could not be cancelled.
    Tree* numbers_;
};

}  // namespace

bool hash_ignores_collation(Oid base_type) {
    const Oid element = get_element_type(base_type);
    return base_type == NAMEOID || (OidIsValid(element) && getBaseType(element) == NAMEOID);
}

std::unique_ptr<Numbering> make_numbering(Oid type, Oid collation, MemoryContext context) {
    const TypeCacheEntry& entry = *guarded([&] {
        return lookup_type_cache(getBaseType(type),
                                 TYPECACHE_EQ_OPR | TYPECACHE_HASH_PROC | TYPECACHE_CMP_PROC);
    });
    // A column whose inputs' collations conflict has none.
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

}  // namespace infine::pg
