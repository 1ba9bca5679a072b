"""The fixtures of the fuzzers: how much they run, and a Citus cluster."""

import os
from collections.abc import Iterator
from contextlib import ExitStack

import pytest
from harness.servers import Server, main_server
from harness.sql import literal, values


@pytest.fixture
def cases(request: pytest.FixtureRequest, default_cases: int) -> int:
    """Each fuzzer has `default_cases` as a parameter."""
    return request.config.getoption("cases") or default_cases


@pytest.fixture
def first_seed(request: pytest.FixtureRequest, default_seed: int) -> int:
    seed = request.config.getoption("seed")
    return default_seed if seed is None else seed


@pytest.fixture
def default_seed() -> int:
    return 1


@pytest.fixture(scope="module")
def citus_nodes() -> Iterator[list[Server]]:
    """A coordinator, and then two workers."""
    with main_server().connect() as connection:
        if not values(connection, "SELECT 1 FROM pg_available_extensions WHERE name = 'citus'"):
            pytest.skip("Citus is not installed")
    nodes = [main_server().extra(f"citus_{os.getpid()}_{number}") for number in range(3)]
    with ExitStack() as stack:
        for node in nodes:
            settings = [
                "shared_preload_libraries = 'citus'",
                f"citus.local_hostname = {literal(node.sockets)}",
                "citus.node_conninfo = 'sslmode=disable'",
                "citus.max_cached_conns_per_worker = 4",
                "jit = off",
            ]
            stack.enter_context(node.temporary(*settings))
            with node.connect() as connection:
                connection.execute("CREATE EXTENSION citus")
        with nodes[0].connect() as coordinator:
            coordinator.execute(
                f"SELECT citus_set_coordinator_host({literal(nodes[0].sockets)}, 5432)"
            )
            for worker in nodes[1:]:
                coordinator.execute(f"SELECT citus_add_node({literal(worker.sockets)}, 5432)")
            coordinator.execute("CREATE EXTENSION infine")
        yield nodes
