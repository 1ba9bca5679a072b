#include "pg/values/name_datums.h"

#include <cassert>
#include <cstring>
#include <numeric>

#include "pg/backend/fence.h"

namespace infine::pg {

Datum text_datum(std::string_view text) {
    return guarded([&] {
        return PointerGetDatum(
            cstring_to_text_with_len(text.data(), static_cast<int>(text.size())));
    });
}

Datum text_array_datum(const std::vector<std::string>& texts) {
    std::vector<Position> all(texts.size());
    std::iota(all.begin(), all.end(), 0);
    return NameDatums(texts).array(all);
}

std::vector<std::string> names_of(const std::vector<Output>& outputs) {
    std::vector<std::string> names;
    names.reserve(outputs.size());
    for (const Output& output : outputs) {
        names.push_back(output.name);
    }
    return names;
}

NameDatums::NameDatums(const std::vector<std::string>& names) {
    Size largest_array = ARR_OVERHEAD_NONULLS(1);
    for (const std::string& column : names) {
        const Size size = VARHDRSZ + column.size();
        auto* name = static_cast<text*>(guarded([&] { return palloc0(INTALIGN(size)); }));
        SET_VARSIZE(name, size);
        column.copy(VARDATA(name), column.size());
        names_.push_back(name);
        largest_array += INTALIGN(size);
    }
    array_ = static_cast<ArrayType*>(guarded([&] { return palloc0(largest_array); }));
    array_->elemtype = TEXTOID;
}

Datum NameDatums::array(Positions positions) {
    assert(positions.size() <= names_.size());
    if (positions.empty()) {
        array_->ndim = 0;
        SET_VARSIZE(array_, sizeof(ArrayType));
        return PointerGetDatum(array_);
    }
    array_->ndim = 1;
    ARR_DIMS(array_)[0] = static_cast<int>(positions.size());
    ARR_LBOUND(array_)[0] = 1;
    char* end = ARR_DATA_PTR(array_);
    for (const Position position : positions) {
        const Size size = INTALIGN(VARSIZE(names_[position]));
        std::memcpy(end, names_[position], size);
        end += size;
    }
    SET_VARSIZE(array_, end - reinterpret_cast<char*>(array_));
    return PointerGetDatum(array_);
}

}  // namespace infine::pg
