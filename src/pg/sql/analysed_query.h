// AnalysedQuery gives a query's steps and the SQL for each. The rest of src/pg sees nothing else of
// the analysis.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/plan.h"
#include "pg/parsing/output_names.h"
#include "pg/printing/names.h"
#include "pg/values/value_coding.h"

namespace infine::pg {

// A spool holds the rows of an opaque step that several reads may need. The step is run once, and
// its rows are kept as an ephemeral named relation with the columns of `sql`: c1, c2 and so on.
struct Spool {
    // The relation's name needs no quotes, and hides no name that the generated SQL uses.
    std::string name;
    std::string sql;
    // These are the indexes in AnalysedQuery::spools() of the spools that `sql` reads directly. All
    // are lower than this spool's own index.
    std::vector<std::size_t> reads;
    bool is_partitionwise = false;
};

struct GeneratedQuery {
    // The text is one SELECT with no top-level WITH, so that spools can be put in front as WITH
    // queries.
    std::string sql;
    // These are the indexes in AnalysedQuery::spools() of the spools that `sql` reads.
    std::vector<std::size_t> reads;
    // If this is set, the query is planned with partitionwise joins and aggregates.
    bool is_partitionwise = false;
    // This is set if the query reads a table on another server.
    bool is_remote = false;
    std::optional<double> expected_rows{};
    std::map<StepId, std::vector<ColumnId>> columns_read{};
};

// Maps a table step to the partition that is read in the table's place.
using Partitions = std::map<StepId, Oid>;

struct SelectOptions {
    Partitions partitions;
    // If this is set, each input of an equi-join is first grouped by the columns that are needed of
    // it, and a last column, n, tells how many joined rows each row stands for.
    bool groups_inputs = false;
    // If this is set, an outer join gives only the rows that are NULL-padded on this side, and no
    // columns.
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
    // Returns the caller's query as one SELECT without a semicolon, even if only a table was named.
    virtual const std::string& statement() const = 0;

    // Returns every relation that the query reads, through views and partitions too. All are
    // locked.
    virtual const std::vector<Oid>& relations() const = 0;
    virtual std::vector<OutputSources> output_sources() const = 0;

    // Returns SQL for the step's rows on `columns`, each with its own type and collation. Each
    // column is either carried by the step, or is a movable expression from a higher step whose
    // operands the step carries.
    virtual GeneratedQuery select(StepId step, std::span<const ColumnId> columns,
                                  const SelectOptions& options) const = 0;
    GeneratedQuery select(StepId step, std::span<const ColumnId> columns) const {
        return select(step, columns, {});
    }

    // Gives a spool to an opaque top step, which is otherwise expected to be read only once.
    virtual void keep_rows(StepId step) = 0;
    // Adds a spool that is a local copy of the step's `columns`. A generated query reads local
    // copies only if they spare it every other server.
    virtual void add_copy(StepId step, const std::vector<ColumnId>& columns) = 0;
    virtual bool has_remote_tables() const = 0;
    // Tells whether the top step is opaque and volatile, so that starting it twice might have an
    // effect.
    virtual bool is_opaque_and_volatile() const = 0;
    virtual bool reads_partitions(StepId step) const = 0;

    // Returns the text of the result's "subquery" column, which gives the step's rows after SELECT
    // * FROM.
    virtual std::string display(StepId step, Qualification qualification) const = 0;

    // Returns the name of the step's table or sub-select for use in a message, or "" if it has
    // none.
    virtual std::string name_of_step(StepId step) const = 0;
    virtual std::string name_of_column(ColumnId column) const = 0;
    virtual ColumnType type_of(ColumnId column) const = 0;
    // Returns the name of a table step's relation, quoted for SQL.
    virtual std::string table_name(StepId step) const = 0;

    // Returns nothing unless the step reads a relation directly.
    virtual std::optional<TableReference> table_of(StepId step) const = 0;
    // Tells whether the query uses a virtual generated column of the step's table.
    virtual bool has_virtual_columns(StepId step) const = 0;
    // Tells whether the step is run once and then read from a spool.
    virtual bool is_spooled(StepId step) const = 0;
    // Returns the attribute number if the column is a user column of a relation that is read
    // directly.
    virtual std::optional<AttrNumber> attribute_of(ColumnId column) const = 0;
};

// Detail says how much of a query's tables and steps the plan shows.
enum class Detail : std::uint8_t {
    // Groupings, set operations and the other steps that are not joins or selections are opaque.
    kJoins,
    kAllSteps,
    // The tables' primary keys are columns too, whether or not the query uses them.
    kPrimaryKeys,
};

// Refuses bad input, and checks the caller's privileges, before anything runs. The result keeps
// nodes in the current memory context, which must outlive it.
std::unique_ptr<AnalysedQuery> analyse(const std::string& text, Detail detail);

}  // namespace infine::pg
