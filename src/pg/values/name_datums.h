#pragma once

#include <string_view>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/model/plan.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// The datum is allocated in the current memory context.
Datum text_datum(std::string_view text);

Datum text_array_datum(const std::vector<std::string>& texts);

std::vector<std::string> names_of(const std::vector<Output>& outputs);

// NameDatums gives output names as text and text[] datums, with no allocation for each row.
class NameDatums {
  public:
    // The datums are allocated in the current memory context.
    explicit NameDatums(const std::vector<std::string>& names);

    Datum name(Position position) const { return PointerGetDatum(names_[position]); }

    // The positions must be distinct. The next call overwrites the array.
    Datum array(Positions positions);

  private:
    // Each name is padded with zeros to its alignment, so that it can be copied into an array.
    std::vector<text*> names_;
    ArrayType* array_ = nullptr;
};

}  // namespace infine::pg
