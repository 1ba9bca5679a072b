#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

#include "core/runtime/interrupts.h"
#include "core/runtime/memory.h"
#include "core/runtime/threads.h"

namespace infine {

// Equal values of a column have the same code, and different values never do.
using Code = std::uint32_t;
inline constexpr Code kNullCode = 0;
inline constexpr Code kNoCode = UINT32_MAX;

// Stores a column's code for each row, in 1, 2 or 4 bytes as the code limit requires.
class Codes {
  public:
    // A Reader is small enough for a loop to keep in registers. It loads four bytes and masks them,
    // whatever the width, so that no loop has to be compiled once for each width.
    struct Reader {
        Code operator[](std::size_t row) const {
            Code code = 0;
            std::memcpy(&code, address(row), sizeof code);
            return std::endian::native == std::endian::little ? code & mask
                                                              : code >> std::countl_zero(mask);
        }
        const std::uint8_t* address(std::size_t row) const { return bytes + (row << shift); }

        const std::uint8_t* bytes;
        unsigned shift;
        Code mask;
    };

    // `code_at` is called from several threads, and gives codes below `limit`.
    template <typename CodeAt>
    static Codes generate(std::size_t count, Code limit, CodeAt code_at) {
        Codes codes;
        codes.reserve(count, limit);
        codes.write([&](auto* to) {
            for_each_index_in_parallel(count, [=](std::size_t row) { to[row] = code_at(row); });
        });
        codes.size_ = count;
        return codes;
    }

    std::size_t size() const { return size_; }
    Reader reader() const { return {bytes_.data(), shift_, mask_}; }
    Code operator[](std::size_t row) const { return reader()[row]; }

    std::size_t capacity() const { return capacity_; }
    // Sets the capacity to exactly `capacity` rows, at a width that holds codes below `limit`.
    void reserve(std::size_t capacity, Code limit);
    // The caller has reserved room for the codes.
    void append(std::span<const Code> codes);

  private:
    // Calls `use` with the address of the next row, as a pointer of the right width.
    template <typename Use>
    void write(Use use) {
        if (shift_ == 0) {
            use(bytes_.data() + size_);
        } else if (shift_ == 1) {
            use(reinterpret_cast<std::uint16_t*>(bytes_.data()) + size_);
        } else {
            use(reinterpret_cast<Code*>(bytes_.data()) + size_);
        }
    }

    Vec<std::uint8_t> bytes_;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
    unsigned shift_ = 0;
    Code mask_ = UINT8_MAX;
};

inline constexpr std::size_t kMaxRowsPerStep = 2'000'000'000;

class Dictionary;

// Maps each code of `from` to the code of the same value in `to`, or to kNoCode. NULL maps to NULL.
Vec<Code> match_codes(const Dictionary& from, const Dictionary& to);

struct CodedColumn {
    Codes codes;
    // Values are numbered from 1 as they first appear, so the limit is their count plus one for
    // NULL.
    Code code_limit = 1;
    bool has_nulls = false;
    // The dictionary is null unless the read asked to keep it.
    std::shared_ptr<const Dictionary> dictionary;
};

using ColumnPtr = std::shared_ptr<const CodedColumn>;

// Builds a column from code_at(row), which is called from several threads and stays below `limit`.
template <typename CodeAt>
std::shared_ptr<CodedColumn> generate_column(std::size_t rows, Code limit, CodeAt code_at) {
    auto column = std::make_shared<CodedColumn>(
        CodedColumn{Codes::generate(rows, limit, code_at), limit, false, nullptr});
    bool has_nulls = false;
    for_each_index(rows, [&, codes = column->codes.reader()](std::size_t row) {
        has_nulls |= codes[row] == kNullCode;
    });
    column->has_nulls = has_nulls;
    return column;
}

struct CodedTable {
    std::size_t rows = 0;
    std::vector<std::shared_ptr<CodedColumn>> columns;
};

}  // namespace infine
