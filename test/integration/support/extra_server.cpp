#include "integration/support/extra_server.h"

#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

namespace infine::test {
namespace {

std::string from_environment(const std::string& variable) {
    const char* value = std::getenv(variable.c_str());
    if (value == nullptr) {
        throw std::runtime_error(variable + " is not set: run this test under scripts/cluster.sh");
    }
    return value;
}

std::string unused_name() {
    static int servers = 0;
    return std::to_string(getpid()) + "_" + std::to_string(++servers);
}

bool succeeds(std::vector<std::string> command) {
    std::vector<char*> words;
    for (std::string& word : command) {
        words.push_back(word.data());
    }
    words.push_back(nullptr);
    pid_t child = 0;
    int status = 0;
    return posix_spawn(&child, words[0], nullptr, nullptr, words.data(), environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

}  // namespace

ExtraServer::ExtraServer(const Options& options)
    : directory_(from_environment("INFINE_CLUSTER") + "/extra/" + unused_name()),
      address_space_kb_(options.address_space_kb),
      port_(options.loopback_port.value_or(5432)) {
    std::vector<std::string> arguments = options.configuration;
    if (options.loopback_port) {
        arguments.emplace_back("listen_addresses = '127.0.0.1'");
        arguments.push_back("port = " + std::to_string(port_));
    }
    if (!options.standby_of.empty()) {
        arguments.insert(arguments.begin(), options.standby_of);
    }
    control(options.standby_of.empty() ? "create" : "standby", arguments);
    start();
}

ExtraServer::~ExtraServer() {
    try {
        control("remove");
    } catch (const std::exception& error) {
        ADD_FAILURE() << error.what();
    }
}

void ExtraServer::start() {
    control("start", {address_space_kb_ ? std::to_string(*address_space_kb_) : ""});
}

void ExtraServer::stop() {
    control("stop");
}

void ExtraServer::kill() {
    control("kill");
}

std::string ExtraServer::socket_directory() const {
    return directory_ + "/socket";
}

std::string ExtraServer::settings(const std::string& database) const {
    std::string host;
    for (const char next : socket_directory()) {
        host += next == '\'' || next == '\\' ? "\\" : "";
        host += next;
    }
    return "host='" + host + "' port=" + std::to_string(port_) + " dbname=" + database;
}

void ExtraServer::control(const std::string& action,
                          const std::vector<std::string>& arguments) const {
    std::vector<std::string> command{from_environment("INFINE_SCRIPTS") + "/cluster.sh", action,
                                     directory_};
    command.insert(command.end(), arguments.begin(), arguments.end());
    if (!succeeds(command)) {
        throw std::runtime_error("cluster.sh " + action + " " + directory_ + " failed");
    }
}

std::string main_socket_directory() {
    return from_environment("INFINE_CLUSTER") + "/socket";
}

}  // namespace infine::test
