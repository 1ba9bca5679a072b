// What the words of a column's name suggest. It is only a hint, which the values can outweigh.
#pragma once

#include <cstdint>
#include <string_view>

namespace infine {

// A column with a plural name, such as "goals", most often counts something.
enum class NameHint : std::uint8_t { kNone, kIdentifier, kCategory, kMeasure, kTime, kPlural };

// The name may be in any letter case or style: order_id, OrderID, "Order Id" or orderid.
NameHint hint_of_name(std::string_view name);

}  // namespace infine
