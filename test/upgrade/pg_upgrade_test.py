"""Runs pg_upgrade from the server of cluster.sh to the PostgreSQL that NEW_PG_CONFIG names.

The old cluster has databases of each release and of the checkout. The new one has only the
checkout's files, as after an installation from packages.
"""

import os
import subprocess
from collections.abc import Iterator

import pytest
import releases
from harness.servers import main_server
from harness.sql import (
    dump,
)
from releases import (
    UPDATE,
    VERSION,
    Origin,
    assert_only_real_moves_are_changes,
    assert_works_as_before,
    copy,
    restore,
    sql,
)

VERSIONS = [*releases.COMMITS, releases.current_version()]


@pytest.fixture(scope="module")
def origins() -> Iterator[dict[str, Origin]]:
    """While the tests run, the environment names the new server and its programs."""
    made = releases.make_origins(VERSIONS)
    old = main_server()
    # A cluster in this place is stopped and removed with the old one.
    new = old.extra("new")
    new.directory.parent.mkdir(exist_ok=True)
    new.directory.parent.chmod(0o755)
    pg_config = os.environ["NEW_PG_CONFIG"]
    programs = subprocess.check_output([pg_config, "--bindir"], text=True).strip()
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("PG_CONFIG", pg_config)
        # A PG_CONFIG on make's command line would override the new one.
        environment.setenv("MAKEFLAGS", "")
        new.control("start")
        new.control("refresh")
        old.control("upgrade", new.directory)
        new.control("start")
        environment.setenv("PGHOST", new.sockets)
        environment.setenv("PATH", programs, prepend=os.pathsep)
        yield made


@pytest.fixture(params=VERSIONS)
def origin(request: pytest.FixtureRequest, origins: dict[str, Origin]) -> Origin:
    return origins[request.param]


def test_pg_upgrade_keeps_everything(origin: Origin) -> None:
    database = copy(origin.used)
    assert sql(database, VERSION) == [origin.version]
    assert_works_as_before(origin, database)


def test_the_updated_database_dumps_and_restores(origin: Origin) -> None:
    database = copy(origin.used, UPDATE)
    dumped = dump(database)
    assert_works_as_before(origin, database)
    assert_works_as_before(origin, restore(dumped))


def test_pg_upgrade_moves_no_dependency(origin: Origin) -> None:
    assert_only_real_moves_are_changes(copy(origin.printed))
