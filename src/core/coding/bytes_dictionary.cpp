#include "core/coding/bytes_dictionary.h"

#include <xxhash.h>

#include <cstring>
#include <new>

namespace infine {

BytesDictionary::Hash BytesDictionary::hash_of(std::string_view bytes) {
    return static_cast<Hash>(XXH3_64bits(bytes.data(), bytes.size()));
}

Code BytesDictionary::add(const Slot& vacancy, std::string_view bytes, Hash hash, Code code) {
    void* place = entries_.allocate(sizeof(Entry) + bytes.size(), alignof(Entry));
    const Entry* entry = new (place) Entry{code, static_cast<std::uint32_t>(bytes.size())};
    std::memcpy(static_cast<char*>(place) + sizeof(Entry), bytes.data(), bytes.size());
    table_.fill(vacancy, {entry, hash});
    if (table_.is_full()) {
        table_.grow(expected_size_);
    }
    return code;
}

}  // namespace infine
