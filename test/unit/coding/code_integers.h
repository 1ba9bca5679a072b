#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "core/coding/table_coder.h"

namespace infine {

// A column of integers, coded as a read would code it. It keeps its dictionary.
inline std::shared_ptr<CodedColumn> code_integers(
    std::span<const std::optional<std::int64_t>> values) {
    TableCoder coder({true}, static_cast<double>(values.size()));
    ValueBatch batch;
    while (!values.empty()) {
        const std::size_t rows = std::min(values.size(), kBatchRows);
        for (std::size_t row = 0; row < rows; ++row) {
            if (values[row]) {
                batch.set_word(row, static_cast<Word>(*values[row]));
            } else {
                batch.set_null(row);
            }
        }
        coder.append({&batch, 1}, rows);
        values = values.subspan(rows);
    }
    return std::move(coder).finish().columns.front();
}

inline std::vector<Code> listed(const Codes& codes) {
    std::vector<Code> list;
    for (std::size_t row = 0; row < codes.size(); ++row) {
        list.push_back(codes[row]);
    }
    return list;
}

}  // namespace infine
