"""Takes databases of each real release to the checkout's version, on the server of cluster.sh."""

import pytest
import releases
from harness.sql import (
    dump,
)
from releases import (
    DEFINITIONS,
    UPDATE,
    VERSION,
    Origin,
    assert_only_real_moves_are_changes,
    assert_works_as_before,
    copy,
    create,
    restore,
    sql,
)

VERSIONS = list(releases.COMMITS)


@pytest.fixture(scope="module")
def origins() -> dict[str, Origin]:
    made = releases.make_origins(VERSIONS)
    releases.install(releases.current_version())
    return made


@pytest.fixture(params=VERSIONS)
def origin(request: pytest.FixtureRequest, origins: dict[str, Origin]) -> Origin:
    return origins[request.param]


def test_the_new_library_works_before_the_update(origin: Origin) -> None:
    database = copy(origin.used)
    assert sql(database, VERSION) == [origin.version]
    assert_works_as_before(origin, database)


def test_the_update_keeps_everything(origin: Origin) -> None:
    database = copy(origin.used, UPDATE)
    assert sql(database, VERSION) == [releases.current_version()]
    assert_works_as_before(origin, database)


def test_an_old_dump_restores(origin: Origin) -> None:
    database = restore(origin.dump)
    assert sql(database, VERSION) == [releases.current_version()]
    assert_works_as_before(origin, database)


def test_a_schema_that_was_renamed_dumps_after_the_update(origin: Origin) -> None:
    renaming = f"ALTER SCHEMA profiling RENAME TO renamed; {UPDATE}"
    database = copy(origin.used, renaming)
    assert_works_as_before(origin, restore(dump(database)))


def test_an_updated_schema_equals_a_fresh_one(origin: Origin) -> None:
    fresh = create("CREATE EXTENSION infine")
    updated = copy(origin.untouched, UPDATE)
    assert sql(updated, DEFINITIONS) == sql(fresh, DEFINITIONS)
    assert sql(origin.untouched, DEFINITIONS) != sql(updated, DEFINITIONS)


def test_the_update_moves_no_dependency(origin: Origin) -> None:
    assert_only_real_moves_are_changes(copy(origin.printed, UPDATE))


def test_a_restore_moves_no_dependency(origin: Origin) -> None:
    assert_only_real_moves_are_changes(restore(dump(origin.printed)))
