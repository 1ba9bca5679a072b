// A query's steps, and the SQL for each. This is all that the rest of src/pg sees of the analysis.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/plan.h"
#include "pg/parsing/output_sources.h"
#include "pg/printing/names.h"
#include "pg/values/column_type.h"

namespace infine::pg {

// An opaque step that several reads may need. It is run once, and its rows are kept as an ephemeral
// named relation, whose columns are those of `sql`, called c1, c2 and so on.
struct Spool {
    // The relation's name. It needs no quotes, and hides no name that the generated SQL uses.
    std::string name;
    std::string sql;
    // Indexes into AnalysedQuery::spools(): those that `sql` itself reads. All are lower.
    std::vector<std::size_t> reads;
    bool is_partitionwise = false;
};

struct GeneratedQuery {
    // One SELECT, with no WITH of its own at the top.
    std::string sql;
    // Indexes into AnalysedQuery::spools(): those that `sql` reads.
    std::vector<std::size_t> reads;
    // It is planned with partition-wise joins and aggregates.
    bool is_partitionwise = false;
    // It reads a table on another server.
    bool is_remote = false;
    std::optional<double> expected_rows{};
    // What it asks of each step.
    std::map<StepId, std::vector<ColumnId>> columns_read{};
};

// For some table steps, the partition to read in the table's place.
using Partitions = std::map<StepId, Oid>;

struct SelectOptions {
    Partitions partitions;
    // For a join whose whole condition is its equalities: each input is grouped by the columns that
    // are needed of it, and a last column, n, tells how many rows each row stands for.
    bool groups_inputs = false;
    // For an outer join: only the rows that are padded on this side, and no columns.
    std::optional<Side> padded_side{};
};

struct TableReference {
    Oid relation = InvalidOid;
    bool includes_children = false;
};

class AnalysedQuery {
  public:
    virtual ~AnalysedQuery() = default;

    virtual const Plan& plan() const = 0;
    virtual const std::vector<Spool>& spools() const = 0;
    // The query as it was meant, as one SELECT without its semicolon.
    virtual const std::string& statement() const = 0;

    // All that the query reads, through views and partitions too. They are locked.
    virtual const std::vector<Oid>& relations() const = 0;
    virtual std::vector<OutputSources> output_sources() const = 0;

    // The step's rows on these columns, each with its own type and collation. A column is one that
    // the step carries, or a movable one from above whose operands it has.
    virtual GeneratedQuery select(StepId step, std::span<const ColumnId> columns,
                                  const SelectOptions& options) const = 0;
    GeneratedQuery select(StepId step, std::span<const ColumnId> columns) const {
        return select(step, columns, {});
    }

    // An opaque step at the top is expected to be read once, and has no spool until this is called.
    virtual void keep_rows(StepId step) = 0;
    // Adds a spool with these columns, which the step carries. A query reads such copies only if it
    // then needs no other server.
    virtual void add_copy(StepId step, const std::vector<ColumnId>& columns) = 0;
    virtual bool has_remote_tables() const = 0;
    // Whether the top step is such a step, and beginning to run it twice might have an effect.
    virtual bool is_opaque_and_volatile() const = 0;
    virtual bool reads_partitions(StepId step) const = 0;

    // The result's "subquery" column: what follows SELECT * FROM to give the step's rows.
    virtual std::string display(StepId step, Qualification qualification) const = 0;

    // For a sentence: the name of the step's table or sub-select, or nothing if it has none.
    virtual std::string name_of_step(StepId step) const = 0;
    virtual std::string name_of_column(ColumnId column) const = 0;
    virtual ColumnType type_of(ColumnId column) const = 0;
    // Of a table step, as SQL.
    virtual std::string table_name(StepId step) const = 0;

    // Nothing, unless the step reads a relation directly.
    virtual std::optional<TableReference> table_of(StepId step) const = 0;
    // Whether the query uses a column that this table computes as it is read.
    virtual bool has_virtual_columns(StepId step) const = 0;
    // Whether the step is run once, and read from a spool.
    virtual bool is_spooled(StepId step) const = 0;
    // The attribute number, if the column is a plain one of such a relation.
    virtual std::optional<AttrNumber> attribute_of(ColumnId column) const = 0;
};

// How much of a query's tables and steps its plan shows.
enum class Detail : std::uint8_t {
    // Groupings, set operations and their like are opaque.
    kJoins,
    kAllSteps,
    // The tables' primary keys are columns too, whether or not the query uses them.
    kPrimaryKeys,
};

// Refuses bad input, and checks the caller's privileges, before anything runs. The result keeps
// nodes in the current memory context, which must outlive it.
std::unique_ptr<AnalysedQuery> analyse(const std::string& text, Detail detail);

}  // namespace infine::pg
