// A level is the distinct things of one sort, such as customers, with one row for each. Evidence is
// counted there, because the rows that repeat a thing confirm nothing about it.
#pragma once

#include "core/entities/profiled_table.h"

namespace infine {

// One row for each combination of the columns' values. Only what these determine has meaning there.
RowRelationPtr level_of_values(const RowRelationPtr& rows, Columns columns);

// One row for each value of the key, on the columns that it determines. Where that is only nearly
// so, a thing has the value of most of its rows, or NULL in a tie. Such a level may be
// partitioned but not tested, as it does not use all of its codes.
RowRelationPtr level_of_key(ProfiledTable& sheet, Positions key, Positions determined);

// The bits of one group whose majority has a value of that `chance`, where `noise` of all repeats
// disagree.
double bits_of_group(double size, double agreeing, double chance, double noise);

// What a key of that size needs to be an entity. The more there are to choose from, the more.
double least_bits_for(std::size_t key_size, std::size_t width);

struct Evidence {
    double bits = 0;
    // The things beyond the first of each value of the key, and all of them.
    std::uint64_t repeats = 0;
    std::uint64_t things = 0;
};

// How unlikely it is, in bits, that the things which share a value of `key` would agree on `rhs` as
// they do. Each thing beyond the first of its group earns log2(1 / p), where p is the share of its
// value among all things, and one that disagrees costs bits. Under a key of several columns, p is
// the share among the things that agree on all but one of them, whichever gives the least.
Evidence evidence_for(Workspace& workspace, const RowRelation& level, Columns key, ColumnId rhs);

}  // namespace infine
