#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

#include "core/runtime/memory.h"
#include "core/runtime/threads.h"

namespace infine {

// Equal values of a column have the same code, and different values never do.
using Code = std::uint32_t;
inline constexpr Code kNullCode = 0;
inline constexpr Code kNoCode = UINT32_MAX;

// A column's code on each row, in as few bytes as their limit allows.
class Codes {
  public:
    // Small enough for a loop to keep in registers. Every width is read as four bytes and cut
    // down, so no loop has to be compiled for each.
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
    // Makes room for just so many rows, with codes below `limit`.
    void reserve(std::size_t capacity, Code limit);
    // There is room for them.
    void append(std::span<const Code> codes);

  private:
    // Gives `use` the place of the next row, as a pointer of the right width.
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

}  // namespace infine
