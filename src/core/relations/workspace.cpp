#include "core/relations/workspace.h"

namespace infine {

Workspace::RelationCache::~RelationCache() {
    // The cache knows columns by their addresses.
    if (partitions != nullptr) {
        partitions->clear();
    }
}

// The weak pointer keeps the identity's address from being used again.
Workspace::RelationCache& Workspace::look_up(const Identity& relation) {
    if (!notes_.contains(relation.get())) {
        tidy();
        notes_[relation.get()].subject = relation;
    }
    latest_subject_ = relation.get();
    return *(latest_ = &notes_.at(relation.get()));
}

void Workspace::tidy() {
    latest_subject_ = nullptr;
    // RelationCache can be all that keeps another relation alive.
    while (std::erase_if(notes_, [](const auto& entry) { return entry.second.subject.expired(); }) >
           0) {
        check_for_interrupts();
    }
}

}  // namespace infine
