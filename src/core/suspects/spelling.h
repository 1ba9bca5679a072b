// Values that are a few keystrokes from each other.
#pragma once

#include "core/coding/dictionary.h"
#include "core/suspects/source_rows.h"

namespace infine {

class Spelling {
  public:
    explicit Spelling(const ProfiledTable& sheet) : sheet_(sheet), values_(sheet.width()) {}

    // Whether little over a quarter of the characters differ, and at most half. Only texts and
    // integers can be near.
    bool are_near(Position column, Code first, Code second);

    // The same, if they differ in more than their digits, which would make them other numbers.
    bool are_alike_in_words(Position column, Code first, Code second);

    // In a text column of a few frequent values: for each code, the one that it is a rare
    // misspelling of, or kNoCode. Empty if there are none.
    Vec<Code> misspellings(Position column, const Rows& frequencies);

  private:
    std::string text_of(Position column, Code code);

    const ProfiledTable& sheet_;
    std::vector<Vec<StoredValue>> values_;
};

}  // namespace infine
