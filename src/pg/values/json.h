// A Json holds a jsonb value in memory that counts against the budget.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "core/runtime/memory.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// A default-constructed Json stands for SQL's NULL.
class Json {
  public:
    Json() = default;
    explicit Json(Datum jsonb);

    // In an object or an array, SQL's NULL becomes JSON's null.
    static Json object(const std::vector<std::pair<std::string, Json>>& fields);
    static Json array(const Vec<Json>& elements);
    static Json null();
    static Json string(std::string_view text);

    // The datum points into this object, and is valid for as long as the object lives.
    std::optional<Datum> datum() const {
        return words_.empty() ? std::nullopt : std::optional(PointerGetDatum(words_.data()));
    }

    // The order is that of ORDER BY on jsonb, with NULL last.
    bool operator<(const Json& other) const;

  private:
    Jsonb* container() const {
        return reinterpret_cast<Jsonb*>(const_cast<std::uint32_t*>(words_.data()));
    }
    JsonbValue as_value() const;

    Vec<std::uint32_t> words_;
};

}  // namespace infine::pg
