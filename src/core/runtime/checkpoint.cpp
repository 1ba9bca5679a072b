#include "core/runtime/checkpoint.h"

#include <utility>

namespace infine {
namespace {

thread_local const std::function<void()>* current_hook = nullptr;

}  // namespace

void checkpoint() {
    if (current_hook != nullptr) {
        (*current_hook)();
    }
}

CheckpointHook::CheckpointHook(std::function<void()> hook)
    : hook_(std::move(hook)), outer_hook_(std::exchange(current_hook, &hook_)) {}

CheckpointHook::~CheckpointHook() {
    current_hook = outer_hook_;
}

}  // namespace infine
