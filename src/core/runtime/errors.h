#pragma once

#include <cstdint>
#include <exception>

namespace infine {

enum class Limit : std::uint8_t {
    kMemory,
    // The same, for a question that the database cannot take over.
    kMemoryOnly,
    kDependencies,
    kRowsPerStep,
    kDepth,
    // Two reads of a step contradict each other.
    kUnsteadyRows,
};

// A documented limit was reached. The entry point words it, with a SQLSTATE and a hint.
class LimitExceeded : public std::exception {
  public:
    explicit LimitExceeded(Limit limit) : limit_(limit) {}
    Limit limit() const { return limit_; }
    bool is_of_rows_in_memory() const {
        return limit_ == Limit::kMemory || limit_ == Limit::kRowsPerStep;
    }
    const char* what() const noexcept override { return "a limit was exceeded"; }

  private:
    Limit limit_;
};

// Reading a step failed. The reader may go on another way. Rethrown, it is the caller's error.
// Unless it is a RowError, the database has refused the statement, which says nothing of the rows.
class ReadError : public std::exception {};

// It failed because of the values in some row, as 1 / x does. The query may never evaluate that
// row.
class RowError : public ReadError {
  public:
    const char* what() const noexcept override { return "a row could not be evaluated"; }
};

}  // namespace infine
