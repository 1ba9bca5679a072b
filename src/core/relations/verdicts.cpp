#include "core/relations/verdicts.h"

#include <xxhash.h>

namespace infine {
namespace {

constexpr std::size_t kMaxVerdicts = std::size_t{1} << 15;

}  // namespace

std::size_t ValidationCache::Hash::operator()(const Key& key) const {
    return XXH3_64bits(key.data(), key.size() * sizeof(ColumnId));
}

void ValidationCache::set_key(Columns lhs, ColumnId rhs) {
    key_.assign(lhs.begin(), lhs.end());
    std::ranges::sort(key_);
    key_.push_back(rhs);
}

std::optional<Counterexamples> ValidationCache::find(Columns lhs, ColumnId rhs) {
    set_key(lhs, rhs);
    const auto known = known_.find(key_);
    if (known == known_.end()) {
        return std::nullopt;
    }
    Counterexamples found;
    if (const Verdict& pair = known->second) {
        found.add(pair->first, pair->second);
    }
    return found;
}

void ValidationCache::add(Columns lhs, ColumnId rhs, const Counterexamples& found) {
    if (known_.size() == kMaxVerdicts) {
        known_.clear();
    }
    set_key(lhs, rhs);
    known_.emplace(key_, found.empty() ? Verdict() : found.pairs().front());
}

}  // namespace infine
