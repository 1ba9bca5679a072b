#include "core/runtime/interrupts.h"

#include <utility>

namespace infine {
namespace {

thread_local const std::function<void()>* current_hook = nullptr;

}  // namespace

void check_for_interrupts() {
    if (current_hook != nullptr) {
        (*current_hook)();
    }
}

InterruptHook::InterruptHook(std::function<void()> hook)
    : hook_(std::move(hook)), outer_hook_(std::exchange(current_hook, &hook_)) {}

InterruptHook::~InterruptHook() {
    current_hook = outer_hook_;
}

}  // namespace infine
