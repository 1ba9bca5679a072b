#pragma once

#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg/recording/layout.h"

namespace infine::pg {

// One of the extension's tables, used as PostgreSQL uses a catalog: below SQL. So writing needs no
// change of role, resolves no name by search_path, and fires no trigger.
class Table {
  public:
    // A row that a scan has found. It lasts until the next one.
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

    // Scans see what is committed now, whatever the transaction's snapshot, and its own changes.
    void scan_id(int64 id, const Visitor& visit);
    void scan_profile(const std::string& profile, const std::string& owner, const Visitor& visit);
    void scan_latest(const Visitor& visit);
    // Under the statement's snapshot, and without row security.
    void scan_all(const Visitor& visit);

    // The greatest id in the table, or 0. Rows that are not yet committed count too.
    int64 greatest_id();

    // A value for each column.
    void insert(std::initializer_list<std::optional<Datum>> values);
    void remove_id(int64 id, const std::function<bool(const Row&)>& only_if = {});

    // It keeps the lock. After an error, the abort closes the table.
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

// The schema of the function that is being called, and so of the extension.
Oid extension_schema(FunctionCallInfo fcinfo);

Oid extension_relation(Oid schema, const char* name);

// False until ALTER EXTENSION has made the table.
bool has_table(Oid schema, const Layout& layout);

// The sequence's next value, after moving it past `taken` if it is behind, as it is on a logical
// subscriber or after a restore of the rows alone.
int64 next_id(Oid schema, const char* sequence, int64 taken);

}  // namespace infine::pg
