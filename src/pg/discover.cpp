// infine_discover: the provenance triples, as rows.
#include <array>
#include <vector>

#include "pg/call.h"
#include "pg/entry_fence.h"
#include "pg/fence.h"
#include "pg/name_datums.h"

extern "C" {
#include "funcapi.h"
#include "infine.h"
#include "utils/tuplestore.h"
}

namespace infine::pg {
namespace {

constexpr std::size_t kKinds = static_cast<std::size_t>(Kind::kComputed) + 1;
constexpr std::size_t kRowsPerCheckpoint = 1024;

void store_rows(Call& call, const Answer& answer, const ReturnSetInfo& result) {
    NameDatums names(names_of(call.plan().outputs));
    std::array<Datum, kKinds> kinds{};
    for (std::size_t kind = 0; kind < kKinds; ++kind) {
        kinds[kind] = text_datum(name_of(static_cast<Kind>(kind)));
    }
    std::vector<Datum> subqueries(call.plan().steps.size());
    for (const Provenance& provenance : answer.provenance) {
        if (subqueries[provenance.step] == 0) {
            subqueries[provenance.step] = text_datum(call.display(provenance.step));
        }
    }

    guarded([&] {
        std::array<bool, 4> nulls{};
        for (std::size_t index = 0; index < answer.dependencies.size(); ++index) {
            if (index % kRowsPerCheckpoint == 0) {
                checkpoint();
            }
            const Provenance& provenance = answer.provenance[index];
            std::array<Datum, 4> values{names.array(answer.dependencies.lhs(index)),
                                        names.name(answer.dependencies.rhs(index)),
                                        kinds[static_cast<std::size_t>(provenance.kind)],
                                        subqueries[provenance.step]};
            tuplestore_putvalues(result.setResult, result.setDesc, values.data(), nulls.data());
        }
    });
}

void discover(FunctionCallInfo fcinfo) {
    const Arguments arguments = read_arguments(fcinfo);
    // Building a descriptor instead would leave garbage for the length of the caller's query.
    guarded([&] { InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC); });
    Call call(arguments);
    const Answer answer = call.discover();
    call.close();
    store_rows(call, answer, *reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo));
}

}  // namespace
}  // namespace infine::pg

void infine_run_discover(FunctionCallInfo fcinfo) {
    infine::pg::run_fenced(infine::pg::discover, fcinfo);
}
