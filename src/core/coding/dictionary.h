#pragma once

#include <span>
#include <string>

#include "core/coding/bytes_dictionary.h"
#include "core/coding/coded_table.h"
#include "core/coding/value_batch.h"
#include "core/coding/word_dictionary.h"

namespace infine {

// A value as it was given to a ValueBatch. It is a word unless it has bytes.
struct StoredValue {
    Word word = 0;
    std::string_view bytes;

    // For a value that was set as bytes, however few.
    std::string text() const;
};

// One column's codes, which number its words and longer strings together as they first appear.
class Dictionary {
  public:
    // Codes the first rows of the batch, one for each element of `codes`.
    void encode(const ValueBatch& batch, std::span<Code> codes);

    // A guess at how many values there will be in the end, which saves steps of growth.
    void expect(std::size_t values) {
        words_.expect(values);
        strings_.expect(values);
    }

    Code code_limit() const { return code_limit_; }

    // By code. They last as long as the dictionary.
    Vec<StoredValue> values() const;

    friend Vec<Code> match_codes(const Dictionary& from, const Dictionary& to);

  private:
    template <bool kPrefetch>
    void encode_words(const ValueBatch& batch, std::span<Code> codes);
    template <bool kPrefetch>
    void encode_mixed(const ValueBatch& batch, std::span<Code> codes);

    WordDictionary words_;
    BytesDictionary strings_;
    Code code_limit_ = 1;
};

}  // namespace infine
