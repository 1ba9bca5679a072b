#pragma once

#include <optional>
#include <string>
#include <vector>

namespace infine::test {

// One more private server, from the same installation as the main one. It runs from its
// construction, and is removed with this object. This is the C++ binding of scripts/cluster.sh.
class ExtraServer {
  public:
    struct Options {
        // Lines of postgresql.conf.
        std::vector<std::string> configuration{};
        // The socket directory of the server to follow as a hot standby. Without it, the new
        // server is empty.
        std::string standby_of{};
        // As "ulimit -v" sets it.
        std::optional<long> address_space_kb{};
        // It also listens on this port of 127.0.0.1, where it asks for a password.
        std::optional<int> loopback_port{};
    };

    explicit ExtraServer(const Options& options);
    ~ExtraServer();
    ExtraServer(const ExtraServer&) = delete;
    ExtraServer& operator=(const ExtraServer&) = delete;

    void start();
    void stop();
    // Sends SIGKILL to all its processes. The next start() recovers from the crash.
    void kill();

    // The "host" of libpq, postgres_fdw and pg_cron. The port is `loopback_port`, or else 5432.
    std::string socket_directory() const;
    // What a Connection takes to reach it.
    std::string settings(const std::string& database = "postgres") const;

  private:
    void control(const std::string& action, const std::vector<std::string>& arguments = {}) const;

    std::string directory_;
    std::optional<long> address_space_kb_;
    int port_;
};

// The socket directory of the server that the other tests use.
std::string main_socket_directory();

}  // namespace infine::test
