#pragma once

#include <string>

#include "integration/support/connection.h"

namespace infine::test {

// A line of the backend's /proc/self/status, such as RssAnon. It takes a superuser.
inline long status_kb(Connection& backend, const std::string& field) {
    return std::stol(backend.value(
        R"(SELECT substring(pg_read_file('/proc/self/status') FROM $1 || ':\s*(\d+)'))", {field}));
}

// The most that the backend has ever held, without shared buffers and program text.
inline long peak_private_kb(Connection& backend) {
    return status_kb(backend, "VmHWM") - status_kb(backend, "RssShmem") -
           status_kb(backend, "RssFile");
}

}  // namespace infine::test
