#pragma once

#include <cstdint>
#include <exception>

namespace infine {

enum class Limit : std::uint8_t {
    kMemory,
    // Memory ran out on a question that the database cannot take over.
    kMemoryWithoutFallback,
    kDependencies,
    kRowsPerStep,
    kDepth,
    // Two reads of a step contradict each other.
    kInconsistentReads,
};

// A documented limit was reached. The entry point turns this into an error with a SQLSTATE and a
// hint.
class LimitExceeded : public std::exception {
  public:
    explicit LimitExceeded(Limit limit) : limit_(limit) {}
    Limit limit() const { return limit_; }
    bool is_avoidable_in_database() const {
        return limit_ == Limit::kMemory || limit_ == Limit::kRowsPerStep;
    }
    const char* what() const noexcept override { return "a limit was exceeded"; }

  private:
    Limit limit_;
};

// Reading a step failed. The reader may try another way, or else rethrows the error to the caller.
// Unless the error is a RowError, the database refused the statement, which says nothing of the
// rows.
class ReadError : public std::exception {};

// A read failed on the values of some row, as 1 / x can. The user's query may never evaluate that
// row.
class RowError : public ReadError {
  public:
    const char* what() const noexcept override { return "a row could not be evaluated"; }
};

}  // namespace infine
