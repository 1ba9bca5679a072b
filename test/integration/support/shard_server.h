#pragma once

#include <string>

#include "integration/support/extra_server.h"

namespace infine::test {

// A port of 127.0.0.1 that the system gives to no other program while this object lives. A server
// can listen on it. While none does, a connection is refused.
class ReservedPort {
  public:
    ReservedPort();
    ~ReservedPort();
    ReservedPort(const ReservedPort&) = delete;
    ReservedPort& operator=(const ReservedPort&) = delete;

    int number() const { return number_; }

  private:
    int socket_;
    int number_ = 0;
};

// A server that postgres_fdw reaches over TCP, and that logs its statements.
class ShardServer {
  public:
    ShardServer();

    ExtraServer& server() { return server_; }
    // The SQL that makes it a foreign server for every role.
    std::string definition(const std::string& name) const;
    // What it has logged since the last call.
    std::string take_log();

  private:
    ReservedPort port_;
    ExtraServer server_;
    std::string password_;
    std::size_t log_offset_ = 0;
};

}  // namespace infine::test
