#include "core/coding/dictionary.h"

#include <array>

#include "core/runtime/interrupts.h"

namespace infine {
namespace {

using Form = ValueBatch::Form;

// How many rows ahead to prefetch: about as many misses as a core keeps in flight.
constexpr std::size_t kLookAhead = 16;

}  // namespace

void Dictionary::encode(const ValueBatch& batch, std::span<Code> codes) {
    if (!batch.has_bytes()) {
        if (words_.fits_in_cache()) {
            encode_words<false>(batch, codes);
        } else {
            encode_words<true>(batch, codes);
        }
    } else if (words_.fits_in_cache() && strings_.fits_in_cache()) {
        encode_mixed<false>(batch, codes);
    } else {
        encode_mixed<true>(batch, codes);
    }
}

template <bool kPrefetch>
void Dictionary::encode_words(const ValueBatch& batch, std::span<Code> codes) {
    Code next = code_limit_;
    for (std::size_t row = 0; row < codes.size(); ++row) {
        if (kPrefetch && row + kLookAhead < codes.size()) {
            words_.prefetch(batch.word(row + kLookAhead));
        }
        codes[row] =
            batch.form(row) == Form::kNull ? kNullCode : words_.encode(batch.word(row), next);
    }
    code_limit_ = next;
}

template <bool kPrefetch>
void Dictionary::encode_mixed(const ValueBatch& batch, std::span<Code> codes) {
    const std::size_t rows = codes.size();
    std::array<BytesDictionary::Hash, kBatchRows> hashes;
    for (std::size_t row = 0; row < rows; ++row) {
        if (batch.form(row) == Form::kBytes) {
            hashes[row] = BytesDictionary::hash_of(batch.bytes(row));
            if (kPrefetch) {
                strings_.prefetch_slot(hashes[row]);
            }
        } else if (kPrefetch) {
            words_.prefetch(batch.word(row));
        }
    }

    Code next = code_limit_;
    for (std::size_t row = 0; row < rows; ++row) {
        if (kPrefetch && row + kLookAhead < rows && batch.form(row + kLookAhead) == Form::kBytes) {
            strings_.prefetch_entry(hashes[row + kLookAhead]);
        }
        switch (batch.form(row)) {
            case Form::kNull:
                codes[row] = kNullCode;
                break;
            case Form::kWord:
                codes[row] = words_.encode(batch.word(row), next);
                break;
            case Form::kBytes:
                codes[row] = strings_.encode(batch.bytes(row), hashes[row], next);
                break;
        }
    }
    code_limit_ = next;
}

std::string StoredValue::text() const {
    std::string text(bytes);
    for (Word rest = bytes.empty() ? word : 0; rest > 1; rest >>= 8) {
        text += char(rest);
    }
    return text;
}

Vec<StoredValue> Dictionary::values() const {
    auto values = filled<Vec<StoredValue>>(code_limit_);
    words_.for_each([&](Word word, Code code) { values[code].word = word; });
    strings_.for_each([&](std::string_view bytes, BytesDictionary::Hash /*hash*/, Code code) {
        values[code].bytes = bytes;
    });
    return values;
}

Vec<Code> match_codes(const Dictionary& from, const Dictionary& to) {
    auto matches = filled<Vec<Code>>(from.code_limit_, kNoCode);
    matches[kNullCode] = kNullCode;
    const auto record = [&](Code code, Code match) {
        if (match != kNullCode) {
            matches[code] = match;
        }
    };
    from.words_.for_each([&](Word word, Code code) { record(code, to.words_.find(word)); });
    from.strings_.for_each([&](std::string_view bytes, BytesDictionary::Hash hash, Code code) {
        record(code, to.strings_.find(bytes, hash));
    });
    return matches;
}

}  // namespace infine
