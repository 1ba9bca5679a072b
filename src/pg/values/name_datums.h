#pragma once

#include <string_view>
#include <vector>

#include "core/model/dependency_list.h"
#include "core/model/plan.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// It allocates in the current memory context.
Datum text_datum(std::string_view text);

Datum text_array_datum(const std::vector<std::string>& texts);

std::vector<std::string> names_of(const std::vector<Output>& outputs);

// A query's output names as text and text[] datums, cheaply enough for millions of rows.
class NameDatums {
  public:
    // It allocates in the current memory context.
    explicit NameDatums(const std::vector<std::string>& names);

    Datum name(Position position) const { return PointerGetDatum(names_[position]); }

    // The positions are distinct. The next call overwrites the array.
    Datum array(Positions positions);

  private:
    // Each is padded with zeros to its alignment in an array.
    std::vector<text*> names_;
    ArrayType* array_ = nullptr;
};

}  // namespace infine::pg
