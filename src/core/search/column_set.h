#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>

namespace infine {

// A set of small numbers. The search is compiled for a few widths, so most views use one word.
template <std::size_t kWords>
class ColumnSet {
  public:
    static constexpr std::size_t kCapacity = 64 * kWords;

    ColumnSet() = default;
    // Of the numbers below 64 whose bits are set.
    explicit ColumnSet(std::uint64_t bits) : words_{bits} {}

    bool has(std::size_t column) const { return (words_[word_of(column)] & bit(column)) != 0; }
    void add(std::size_t column) { words_[word_of(column)] |= bit(column); }
    void remove(std::size_t column) { words_[word_of(column)] &= ~bit(column); }

    bool empty() const {
        Word any = 0;
        for (const Word word : words_) {
            any |= word;
        }
        return any == 0;
    }

    std::size_t size() const {
        std::size_t count = 0;
        for (const Word word : words_) {
            count += std::popcount(word);
        }
        return count;
    }

    // The set is not empty.
    std::size_t first() const {
        std::size_t index = 0;
        while (kWords > 1 && words_[index] == 0) {
            ++index;
        }
        return 64 * index + std::countr_zero(words_[index]);
    }

    ColumnSet operator&(const ColumnSet& other) const {
        return combine(other, [](Word a, Word b) { return a & b; });
    }
    ColumnSet operator|(const ColumnSet& other) const {
        return combine(other, [](Word a, Word b) { return a | b; });
    }
    ColumnSet operator-(const ColumnSet& other) const {
        return combine(other, [](Word a, Word b) { return a & ~b; });
    }
    bool is_subset_of(const ColumnSet& other) const { return (*this - other).empty(); }
    auto operator<=>(const ColumnSet&) const = default;

  private:
    using Word = std::uint64_t;

    static std::size_t word_of(std::size_t column) { return kWords == 1 ? 0 : column / 64; }
    static Word bit(std::size_t column) { return Word{1} << (column % 64); }

    template <typename Operation>
    ColumnSet combine(const ColumnSet& other, Operation operation) const {
        ColumnSet result;
        for (std::size_t index = 0; index < kWords; ++index) {
            result.words_[index] = operation(words_[index], other.words_[index]);
        }
        return result;
    }

    std::array<Word, kWords> words_{};
};

}  // namespace infine
