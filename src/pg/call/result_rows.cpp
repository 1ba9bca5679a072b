#include "pg/call/result_rows.h"

#include <array>
#include <stdexcept>
#include <utility>

#include "pg/backend/fence.h"
#include "pg/values/name_datums.h"

namespace infine::pg {
namespace {

constexpr std::size_t kMaxCells = 17;

}  // namespace

Cell integer_cell(std::optional<std::size_t> value) {
    return value ? Cell(Int32GetDatum(static_cast<int32>(*value))) : Cell();
}

Cell bigint_cell(std::optional<std::uint64_t> value) {
    return value ? Cell(Int64GetDatum(static_cast<int64>(*value))) : Cell();
}

Cell float_cell(std::optional<double> value) {
    return value ? Cell(Float8GetDatum(*value)) : Cell();
}

Cell text_cell(const std::optional<std::string>& value) {
    return value ? Cell(text_datum(*value)) : Cell();
}

ResultRows::ResultRows(FunctionCallInfo fcinfo)
    : result_(reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)) {
    // A call that runs again has left the rows of its first attempt.
    if (result_ != nullptr && IsA(result_, ReturnSetInfo) && result_->setResult != nullptr) {
        guarded([&] { tuplestore_end(std::exchange(result_->setResult, nullptr)); });
    }
    // The executor's expected tuple descriptor is used, because one that is built for each call
    // would stay allocated until the caller's query ends.
    guarded([&] { InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC); });
}

void ResultRows::add(std::initializer_list<Cell> cells) {
    if (std::cmp_not_equal(cells.size(), result_->setDesc->natts)) {
        throw std::logic_error("the function is declared with other columns than it returns");
    }
    throttle_.advance(InterruptThrottle::kInterval / 256);
    std::array<Datum, kMaxCells> values{};
    std::array<bool, kMaxCells> nulls{};
    std::size_t index = 0;
    for (const Cell& cell : cells) {
        values.at(index) = cell.value_or(0);
        nulls.at(index++) = !cell;
    }
    guarded([&] {
        tuplestore_putvalues(result_->setResult, result_->setDesc, values.data(), nulls.data());
    });
}

}  // namespace infine::pg
