#include "core/coding/table_coder.h"

#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <utility>

#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "core/runtime/threads.h"
#include "unit/coding/code_integers.h"

namespace infine {
namespace {

constexpr std::size_t kBatches = 300;
const std::vector<bool> kKeepDictionary{true, false, false, true};

void submit_batch(CodingPipeline& pipeline, std::size_t rows = kBatchRows, std::size_t bytes = 0) {
    const std::span<ValueBatch> batches = pipeline.batches();
    for (std::size_t row = 0; row < rows; ++row) {
        const Word number = pipeline.rows() + row;
        batches[0].set_word(row, number / 3);
        batches[1].set_word(row, mix_bits(number % 50000));
        batches[2].set_bytes(row, "value " + std::to_string(mix_bits(number) % 40000));
        if (number == 100000) {
            batches[3].set_null(row);
        } else {
            batches[3].set_word(row, number % 7);
        }
    }
    pipeline.submit(rows, bytes);
}

CodedTable code_with(std::size_t threads) {
    const ThreadLimit limit(threads);
    CodingPipeline pipeline(kKeepDictionary, 1000);
    for (std::size_t batch = 0; batch < kBatches; ++batch) {
        // Some batches are short, and some too large to be queued.
        submit_batch(pipeline, batch % 11 == 0 ? 5 : kBatchRows, batch % 97 == 96 ? 1 << 21 : 0);
        if (batch % 70 == 0) {
            for (const auto& column : pipeline.table().columns) {
                EXPECT_EQ(column->codes.size(), pipeline.rows());
            }
        }
    }
    return std::move(pipeline).finish();
}

void submit_for_ever(CodingPipeline& pipeline) {
    for (;;) {
        submit_batch(pipeline);
    }
}

TEST(CodingPipeline, GivesTheSameCodesWithAWorker) {
    const CodedTable alone = code_with(1);
    const CodedTable helped = code_with(2);
    ASSERT_EQ(helped.rows, alone.rows);
    for (std::size_t index = 0; index < alone.columns.size(); ++index) {
        const CodedColumn& column = *helped.columns[index];
        EXPECT_TRUE(listed(column.codes) == listed(alone.columns[index]->codes));
        EXPECT_EQ(column.code_limit, alone.columns[index]->code_limit);
        EXPECT_EQ(column.has_nulls, index == 3);
        EXPECT_EQ(column.dictionary != nullptr, kKeepDictionary[index]);
    }
}

TEST(CodingPipeline, StopsAtACheckpointAndFreesEverything) {
    const ThreadLimit limit(2);
    const std::size_t before = memory_in_use();
    {
        CodingPipeline pipeline(kKeepDictionary, 0);
        const InterruptHook hook([&] {
            if (pipeline.rows() > kBatches * kBatchRows) {
                throw std::runtime_error("cancelled");
            }
        });
        EXPECT_THROW(submit_for_ever(pipeline), std::runtime_error);
    }
    EXPECT_EQ(memory_in_use(), before);
}

TEST(BatchRing, ThrowsWhatTheWorkerThrew) {
    TableCoder coder({false}, 0);
    BatchRing ring(coder, 4);
    Vec<ValueBatch> batches(1);
    const auto push_new_words = [&](std::size_t count) {
        for (std::size_t batch = 0; batch < count; ++batch) {
            for (std::size_t row = 0; row < kBatchRows; ++row) {
                batches[0].set_word(row, mix_bits(coder.table().rows + row));
            }
            coder.count_rows(kBatchRows);
            ring.push(batches, kBatchRows);
        }
        ring.drain();
    };
    push_new_words(8);
    const MemoryBudget budget(memory_in_use() + 100000);
    EXPECT_THROW(push_new_words(kBatches), LimitExceeded);
}

}  // namespace
}  // namespace infine
