#include "integration/support/shard_server.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "integration/support/connection.h"

namespace infine::test {

ReservedPort::ReservedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const int on = 1;
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof(address);
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    if (setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) != 0 ||
        bind(socket_, generic, size) != 0 || getsockname(socket_, generic, &size) != 0) {
        const int reason = errno;
        close(socket_);
        throw std::system_error(reason, std::generic_category(), "could not reserve a port");
    }
    number_ = ntohs(address.sin_port);
}

ReservedPort::~ReservedPort() {
    close(socket_);
}

ShardServer::ShardServer()
    : server_({.configuration = {"log_statement = all"}, .loopback_port = port_.number()}) {
    Connection administrator(server_.settings());
    password_ = administrator.value("SELECT gen_random_uuid()");
    administrator.run("ALTER ROLE postgres PASSWORD '" + password_ + "'");
}

std::string ShardServer::definition(const std::string& name) const {
    return "CREATE SERVER " + name +
           " FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '" +
           std::to_string(port_.number()) +
           "', dbname 'postgres', fdw_tuple_cost '1'); CREATE USER MAPPING FOR PUBLIC SERVER " +
           name + " OPTIONS (user 'postgres', password '" + password_ + "')";
}

std::string ShardServer::take_log() {
    std::string text = Connection(server_.settings())
                           .value("SELECT pg_read_file('server.log', $1, 500000000)",
                                  {std::to_string(log_offset_)});
    log_offset_ += text.size();
    return text;
}

}  // namespace infine::test
