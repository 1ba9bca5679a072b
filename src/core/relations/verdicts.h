#pragma once

#include <optional>

#include "core/model/columns.h"
#include "core/partitions/rows.h"

namespace infine {

// The recent answers of one relation. The search, inference and provenance ask the same questions.
class ValidationCache {
  public:
    std::optional<Counterexamples> find(Columns lhs, ColumnId rhs);
    void add(Columns lhs, ColumnId rhs, const Counterexamples& found);

  private:
    using Key = Vec<ColumnId>;  // The sorted left side, then the right.
    using Verdict = std::optional<RowPair>;

    struct Hash {
        std::size_t operator()(const Key& key) const;
    };

    void set_key(Columns lhs, ColumnId rhs);

    CountedMap<Key, Verdict, Hash> known_;
    Key key_;
};

}  // namespace infine
