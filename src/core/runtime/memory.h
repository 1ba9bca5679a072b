// Whatever grows with the data is a Vec, and is counted against the memory budget before it is
// allocated. The process has one count, so nested calls and worker threads share a budget.
#pragma once

#include <cstddef>
#include <iterator>
#include <type_traits>
#include <unordered_map>
#include <vector>

namespace infine {

// Counts memory that is allocated elsewhere. Throws LimitExceeded if the bytes exceed the budget.
void charge_memory(std::size_t bytes);
void refund_memory(std::size_t bytes) noexcept;

void* allocate_counted(std::size_t bytes);
void free_counted(void* block, std::size_t bytes) noexcept;

std::size_t memory_in_use();
std::size_t memory_available();

// Returns the peak of memory_in_use() since the previous call, and resets the peak.
std::size_t take_memory_peak();

// Sets the budget for this object's lifetime.
class MemoryBudget {
  public:
    explicit MemoryBudget(std::size_t bytes);
    ~MemoryBudget();
    MemoryBudget(const MemoryBudget&) = delete;
    MemoryBudget& operator=(const MemoryBudget&) = delete;

  private:
    std::size_t outer_budget_;
};

// An element that is constructed from Unset stays uninitialised.
struct Unset {};

template <typename T>
struct CountedAllocator {
    using value_type = T;

    CountedAllocator() = default;
    template <typename U>
    CountedAllocator(const CountedAllocator<U>& /*other*/) {}

    T* allocate(std::size_t count) { return static_cast<T*>(allocate_counted(count * kSize)); }
    void deallocate(T* block, std::size_t count) noexcept { free_counted(block, count * kSize); }
    void construct(T* /*element*/, Unset /*value*/) noexcept {}
    bool operator==(const CountedAllocator&) const = default;

  private:
    static constexpr std::size_t kSize = sizeof(T);  // NOLINT(bugprone-sizeof-expression)
};

template <typename T>
using Vec = std::vector<T, CountedAllocator<T>>;

template <typename Key, typename Value, typename Hash = std::hash<Key>>
using CountedMap = std::unordered_map<Key, Value, Hash, std::equal_to<>,
                                      CountedAllocator<std::pair<const Key, Value>>>;

// Yields Unset at each position.
struct UnsetIterator {
    using iterator_category = std::random_access_iterator_tag;
    using value_type = Unset;
    using difference_type = std::ptrdiff_t;
    using pointer = const Unset*;
    using reference = Unset;

    Unset operator*() const { return {}; }
    UnsetIterator& operator++() {
        ++position;
        return *this;
    }
    difference_type operator-(const UnsetIterator& other) const {
        return position - other.position;
    }
    bool operator==(const UnsetIterator&) const = default;

    difference_type position;
};

// Returns a vector of uninitialised elements, which saves a pass over memory that is overwritten
// anyway.
template <typename T>
Vec<T> unfilled(std::size_t count) {
    static_assert(std::is_trivial_v<T>);
    return Vec<T>(UnsetIterator{0}, UnsetIterator{static_cast<std::ptrdiff_t>(count)});
}

}  // namespace infine
