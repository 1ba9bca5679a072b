// Finds the rare texts that are a keystroke from a far commoner one.
#pragma once

#include <string_view>

#include "core/suspects/evidence.h"

namespace infine {

struct CountedText {
    std::string_view text;
    Row rows = 0;
    // The caller's own number for the text.
    Code code = kNullCode;
};

struct NearSpelling {
    CountedText rare;
    CountedText common;
    Signals signals;
    // Whether an ordinary value would hardly ever be this close to another.
    bool is_obvious = false;
    bool is_of_digits = false;
};

// The texts are distinct. Those that differ only in letter case or blanks are not reported.
Vec<NearSpelling> find_near_spellings(Vec<CountedText> texts, bool is_utf8);

}  // namespace infine
