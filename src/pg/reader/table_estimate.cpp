#include "pg/reader/table_estimate.h"

#include "pg/fence.h"

extern "C" {
#include "access/relation.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "utils/rel.h"
}

namespace infine::pg {

std::optional<Estimate> estimate_scan(TableReference table) {
    std::optional<Estimate> estimate;
    guarded([&] {
        Relation relation = relation_open(table.relation, AccessShareLock);
        const FormData_pg_class& form = *relation->rd_rel;
        if (form.relkind == RELKIND_RELATION && !form.relhassubclass && !form.relrowsecurity) {
            BlockNumber pages = 0;
            double rows = 0;
            double all_visible_share = 0;
            estimate_rel_size(relation, nullptr, &pages, &rows, &all_visible_share);
            estimate = {clamp_row_est(rows), seq_page_cost * pages + cpu_tuple_cost * rows};
        }
        relation_close(relation, NoLock);
    });
    return estimate;
}

}  // namespace infine::pg
