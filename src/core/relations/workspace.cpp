#include "core/relations/workspace.h"

#include <xxhash.h>

namespace infine {
namespace {

constexpr std::size_t kMaxCachedAnswers = std::size_t{1} << 15;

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
    if (const Answer& pair = known->second) {
        found.add(pair->first, pair->second);
    }
    return found;
}

void ValidationCache::add(Columns lhs, ColumnId rhs, const Counterexamples& found) {
    if (known_.size() == kMaxCachedAnswers) {
        known_.clear();
    }
    set_key(lhs, rhs);
    known_.emplace(key_, found.empty() ? Answer() : found.pairs().front());
}

Workspace::RelationCache::~RelationCache() {
    // The shared partition cache identifies columns by address, and these columns are being freed.
    if (partitions != nullptr) {
        partitions->clear();
    }
}

// The weak pointer keeps the identity's address from being used again.
Workspace::RelationCache& Workspace::look_up(const Identity& relation) {
    if (!caches_.contains(relation.get())) {
        free_dead_caches();
        caches_[relation.get()].owner = relation;
    }
    latest_owner_ = relation.get();
    return *(latest_ = &caches_.at(relation.get()));
}

void Workspace::free_dead_caches() {
    latest_owner_ = nullptr;
    // Freeing one cache can destroy another relation, so the sweep repeats until it frees nothing.
    while (std::erase_if(caches_, [](const auto& entry) { return entry.second.owner.expired(); }) >
           0) {
        check_for_interrupts();
    }
}

}  // namespace infine
