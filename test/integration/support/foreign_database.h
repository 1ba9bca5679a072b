#pragma once

#include <string>

#include "integration/support/connection.h"
#include "integration/support/extra_server.h"
#include "integration/support/scratch_database.h"

namespace infine::test {

// Makes another database of the same server the foreign server "remote", for every role. Rows are
// so costly to fetch that the planner leaves to it what it can.
inline void link_as_remote(Connection& session, const ScratchDatabase& remote) {
    session.run("CREATE EXTENSION postgres_fdw");
    session.run("CREATE SERVER remote FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '" +
                main_socket_directory() + "', port '" + session.value("SHOW port") + "', dbname '" +
                remote.name() + "', fdw_tuple_cost '1', batch_size '1000')");
    session.run("CREATE USER MAPPING FOR PUBLIC SERVER remote OPTIONS (user '" +
                session.value("SELECT current_user") + "', password_required 'false')");
}

}  // namespace infine::test
