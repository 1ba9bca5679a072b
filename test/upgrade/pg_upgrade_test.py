"""Runs pg_upgrade from the server of cluster.sh to the PostgreSQL that NEW_PG_CONFIG names.

The old cluster has databases of each release and of the checkout. The new one has only the
checkout's files, as after an installation from packages.
"""

import os
from pathlib import Path

import releases
from releases import CHECKOUT, CLUSTER, UPDATE, VERSION, run, sql

ORIGINS: dict[str, releases.Origin] = {}


def setUpModule() -> None:
    ORIGINS.update(releases.make_origins([*releases.COMMITS, releases.current_version()]))

    # A cluster in this place is stopped and removed with the old one.
    new = CLUSTER / "extra/new"
    new.parent.mkdir(exist_ok=True)
    new.parent.chmod(0o755)
    # A PG_CONFIG on make's command line would override the new one.
    os.environ.update(PG_CONFIG=os.environ["NEW_PG_CONFIG"], MAKEFLAGS="")
    script = CHECKOUT / "scripts/cluster.sh"
    run(script, "start", new)
    run(script, "refresh", new)
    run(script, "upgrade", CLUSTER, new)
    run(script, "start", new)

    programs = Path(run(os.environ["PG_CONFIG"], "--bindir").strip())
    os.environ.update(PGHOST=str(new / "socket"), PATH=f"{programs}:{os.environ['PATH']}")


class FromVersion1(releases.OriginTest):
    version = "0.1.0"

    def setUp(self) -> None:
        self.origin = ORIGINS[self.version]

    def test_pg_upgrade_keeps_everything(self) -> None:
        database = self.copy(self.origin.used)
        self.assertEqual(sql(database, VERSION), [self.version])
        self.assert_works_as_before(database)

    def test_the_updated_database_dumps_and_restores(self) -> None:
        database = self.copy(self.origin.used, UPDATE)
        dump = run("pg_dump", database)
        self.assert_works_as_before(database)
        self.assert_works_as_before(self.restore(dump))

    def test_pg_upgrade_moves_no_dependency(self) -> None:
        self.assert_only_real_moves_are_changes(self.copy(self.origin.printed))


class FromVersion2(FromVersion1):
    version = "0.2.0"


class FromCheckout(FromVersion1):
    version = releases.current_version()


if __name__ == "__main__":
    releases.main()
