// jsonb values, in counted memory.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "core/runtime/memory.h"
#include "pg/backend/postgres.h"

namespace infine::pg {

// An empty one is SQL's NULL.
class Json {
  public:
    Json() = default;
    explicit Json(Datum jsonb);

    // In these two, SQL's NULL becomes JSON's.
    static Json object(const std::vector<std::pair<std::string, Json>>& fields);
    static Json array(const Vec<Json>& elements);
    static Json null();

    // It lasts as long as this object.
    std::optional<Datum> datum() const {
        return words_.empty() ? std::nullopt : std::optional(PointerGetDatum(words_.data()));
    }

    // As ORDER BY sorts jsonb, with NULL last.
    bool operator<(const Json& other) const;

  private:
    Jsonb* container() const {
        return reinterpret_cast<Jsonb*>(const_cast<std::uint32_t*>(words_.data()));
    }
    JsonbValue as_value() const;

    Vec<std::uint32_t> words_;
};

}  // namespace infine::pg
