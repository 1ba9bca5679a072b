"""A Citus coordinator and two workers, beside the private server that INFINE_CLUSTER names."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

from session import Session, literal

SKIPPED = "The tests on Citus were skipped: it is not installed."


@dataclass(frozen=True)
class Node:
    name: str

    @property
    def sockets(self) -> str:
        return f"{os.environ['INFINE_CLUSTER']}/extra/{self.name}/socket"

    def connect(self) -> closing[Session]:
        return closing(Session(f"host='{self.sockets}' dbname=postgres"))

    def control(self, action: str, *settings: str) -> None:
        script = f"{os.environ['INFINE_SCRIPTS']}/extra-server.sh"
        subprocess.run([script, action, self.name, *settings], check=True)


def is_installed() -> bool:
    with closing(Session()) as session:
        return bool(session.run("SELECT 1 FROM pg_available_extensions WHERE name = 'citus'"))


@contextmanager
def running() -> Iterator[list[Node]]:
    """The coordinator comes first."""
    nodes = [Node(f"citus_{os.getpid()}_{number}") for number in range(3)]
    with ExitStack() as stack:
        for node in nodes:
            stack.callback(node.control, "remove")
            node.control(
                "create",
                "shared_preload_libraries = 'citus'",
                f"citus.local_hostname = {literal(node.sockets)}",
                "citus.node_conninfo = 'sslmode=disable'",
                "citus.max_cached_conns_per_worker = 4",
                "jit = off",
            )
            node.control("start")
            with node.connect() as session:
                session.run("CREATE EXTENSION citus")
        with nodes[0].connect() as session:
            session.run(f"SELECT citus_set_coordinator_host({literal(nodes[0].sockets)}, 5432)")
            for worker in nodes[1:]:
                session.run(f"SELECT citus_add_node({literal(worker.sockets)}, 5432)")
            session.run("CREATE EXTENSION infine")
        yield nodes
