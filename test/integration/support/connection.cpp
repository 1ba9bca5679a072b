#include "integration/support/connection.h"

#include <poll.h>

#include <array>
#include <chrono>
#include <stdexcept>
#include <thread>
#include <utility>

namespace infine::test {
namespace {

using Clock = std::chrono::steady_clock;

// Turns a hang into a failure. It is far beyond what any test needs, even on a busy machine.
constexpr std::chrono::seconds kPatience{120};
constexpr std::chrono::milliseconds kPollInterval{10};

void keep_notice(void* notices, const PGresult* notice) {
    static_cast<std::vector<Report>*>(notices)->push_back(Report::from(notice));
}

}  // namespace

Connection::Connection(const std::string& settings)
    : connection_(PQconnectdb(settings.c_str()), PQfinish) {
    if (PQstatus(connection_.get()) != CONNECTION_OK) {
        fail("connect");
    }
    PQsetNoticeReceiver(connection_.get(), keep_notice, &notices_);
}

std::vector<std::string> Connection::run(const std::string& sql, const Parameters& parameters) {
    send(sql, parameters);
    const Result result = receive();
    if (const auto error = result.error()) {
        throw std::runtime_error(error->sqlstate + ": " + error->message + "\nin: " + sql);
    }
    return result.rows();
}

std::string Connection::value(const std::string& sql, const Parameters& parameters) {
    const std::vector<std::string> rows = run(sql, parameters);
    if (rows.size() != 1) {
        throw std::runtime_error(std::to_string(rows.size()) + " rows, not one, from: " + sql);
    }
    return rows.front();
}

Report Connection::error_of(const std::string& sql, const Parameters& parameters) {
    send(sql, parameters);
    if (const auto error = receive().error()) {
        return *error;
    }
    throw std::runtime_error("no error from: " + sql);
}

void Connection::wait_until(const std::string& sql, const Parameters& parameters) {
    const auto deadline = Clock::now() + kPatience;
    while (value(sql, parameters) != "t") {
        if (Clock::now() > deadline) {
            throw std::runtime_error("never became true: " + sql);
        }
        std::this_thread::sleep_for(kPollInterval);
    }
}

void Connection::send(const std::string& sql, const Parameters& parameters) {
    std::vector<const char*> values;
    for (const std::string& parameter : parameters) {
        values.push_back(parameter.c_str());
    }
    const int sent = values.empty() ? PQsendQuery(connection_.get(), sql.c_str())
                                    : PQsendQueryParams(connection_.get(), sql.c_str(),
                                                        static_cast<int>(values.size()), nullptr,
                                                        values.data(), nullptr, nullptr, 0);
    if (sent == 0) {
        fail("send " + sql);
    }
}

Result Connection::receive() {
    Result kept(nullptr);
    // The first error is the cause. A backend that ends adds libpq's own after it.
    for (bool failed = false;;) {
        wait_for_result();
        PGresult* next = PQgetResult(connection_.get());
        if (next == nullptr) {
            return kept;
        }
        Result result(next);
        if (!failed) {
            failed = result.error().has_value();
            kept = std::move(result);
        }
    }
}

void Connection::wait_for_result() {
    const auto deadline = Clock::now() + kPatience;
    while (PQisBusy(connection_.get()) != 0) {
        if (Clock::now() > deadline) {
            throw std::runtime_error("the server does not answer");
        }
        pollfd socket{.fd = PQsocket(connection_.get()), .events = POLLIN, .revents = 0};
        poll(&socket, 1, static_cast<int>(kPollInterval.count()));
        if (PQconsumeInput(connection_.get()) == 0) {
            return;
        }
    }
}

void Connection::cancel() {
    const std::unique_ptr<PGcancel, decltype(&PQfreeCancel)> request(PQgetCancel(connection_.get()),
                                                                     PQfreeCancel);
    std::array<char, 256> reason{};
    if (PQcancel(request.get(), reason.data(), static_cast<int>(reason.size())) == 0) {
        throw std::runtime_error(std::string("could not cancel: ") + reason.data());
    }
}

std::string Connection::backend_pid() const {
    return std::to_string(PQbackendPID(connection_.get()));
}

std::string Connection::quote_identifier(const std::string& name) const {
    const std::unique_ptr<char, decltype(&PQfreemem)> quoted(
        PQescapeIdentifier(connection_.get(), name.data(), name.size()), PQfreemem);
    if (!quoted) {
        fail("quote " + name);
    }
    return quoted.get();
}

std::vector<std::string> Connection::take_notifications() {
    std::vector<std::string> payloads;
    while (PGnotify* notification = PQnotifies(connection_.get())) {
        payloads.emplace_back(notification->extra);
        PQfreemem(notification);
    }
    return payloads;
}

std::vector<Report> Connection::take_notices() {
    return std::exchange(notices_, {});
}

void Connection::fail(const std::string& action) const {
    throw std::runtime_error("could not " + action + ": " + PQerrorMessage(connection_.get()));
}

}  // namespace infine::test
