#pragma once

#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg/recording/layout.h"

namespace infine::pg {

// A Table accesses one of the extension's tables without SQL, as PostgreSQL accesses a catalog. So
// writing needs no change of role, resolves no name by search_path, and fires no trigger.
class Table {
  public:
    // A Row is valid only until the scan moves to the next row.
    class Row {
      public:
        explicit Row(TupleTableSlot* slot) : slot_(slot) {}
        bool is_null(int column) const { return slot_->tts_isnull[column]; }
        Datum value(int column) const { return slot_->tts_values[column]; }
        std::string text(int column) const;
        std::optional<std::string> text_if_any(int column) const {
            return is_null(column) ? std::nullopt : std::optional(text(column));
        }
        std::vector<std::string> texts(int column) const;
        ItemPointer place() const { return &slot_->tts_tid; }

      private:
        TupleTableSlot* slot_;
    };
    using Visitor = std::function<void(const Row&)>;

    Table(Oid schema, const Layout& layout, LOCKMODE lock);

    // These three scans ignore the transaction's snapshot. They see all committed rows, and the
    // transaction's own changes.
    void scan_id(int64 id, const Visitor& visit);
    void scan_profile(const std::string& profile, const std::string& owner, const Visitor& visit);
    void scan_latest(const Visitor& visit);
    // Unlike the scans above, this one uses the statement's snapshot. No scan applies row security.
    void scan_in_snapshot(const Visitor& visit);

    // Returns the greatest id in the table, or 0. Uncommitted rows count too.
    int64 greatest_id();

    // `values` must have an entry for each column of the layout.
    void insert(std::initializer_list<std::optional<Datum>> values);
    void remove_id(int64 id, const std::function<bool(const Row&)>& only_if = {});

    // Closes the table but keeps its lock. After an error, the abort closes the table instead.
    void close();

  private:
    void scan(Oid index, Snapshot snapshot, std::span<ScanKeyData> keys, const Visitor& visit);

    Oid schema_;
    const Layout& layout_;
    ::Relation relation_ = nullptr;
    EState* executor_ = nullptr;
    ResultRelInfo* target_ = nullptr;
    TupleTableSlot* new_row_ = nullptr;
};

// Returns the schema of the running function, which is the extension's schema.
Oid extension_schema(FunctionCallInfo fcinfo);

Oid extension_relation(Oid schema, const char* name);

// Returns false until ALTER EXTENSION has created the table.
bool has_table(Oid schema, const Layout& layout);

// Returns the sequence's next value, after moving the sequence past `taken` if it is behind, as it
// is on a logical subscriber or after a restore of the rows alone.
int64 next_id(Oid schema, const char* sequence, int64 taken);

}  // namespace infine::pg
