"""Takes databases of each real release to the checkout's version, on the server of cluster.sh."""

import releases
from releases import DEFINITIONS, UPDATE, VERSION, run, sql

ORIGINS: dict[str, releases.Origin] = {}


def setUpModule() -> None:
    ORIGINS.update(releases.make_origins(list(releases.COMMITS)))
    releases.install(releases.current_version())


class FromVersion1(releases.OriginTest):
    version = "0.1.0"

    def setUp(self) -> None:
        self.origin = ORIGINS[self.version]

    def test_the_new_library_works_before_the_update(self) -> None:
        database = self.copy(self.origin.used)
        self.assertEqual(sql(database, VERSION), [self.version])
        self.assert_works_as_before(database)

    def test_the_update_keeps_everything(self) -> None:
        database = self.copy(self.origin.used, UPDATE)
        self.assertEqual(sql(database, VERSION), [releases.current_version()])
        self.assert_works_as_before(database)

    def test_an_old_dump_restores(self) -> None:
        database = self.restore(self.origin.dump)
        self.assertEqual(sql(database, VERSION), [releases.current_version()])
        self.assert_works_as_before(database)

    def test_a_schema_that_was_renamed_dumps_after_the_update(self) -> None:
        renaming = f"ALTER SCHEMA profiling RENAME TO renamed; {UPDATE}"
        database = self.copy(self.origin.used, renaming)
        self.assert_works_as_before(self.restore(run("pg_dump", database)))

    def test_an_updated_schema_equals_a_fresh_one(self) -> None:
        self.assert_schema_is_fresh_after_update()
        self.assertNotEqual(
            sql(self.origin.untouched, DEFINITIONS), sql(self.new_name(), DEFINITIONS)
        )

    def test_the_update_moves_no_dependency(self) -> None:
        self.assert_only_real_moves_are_changes(self.copy(self.origin.printed, UPDATE))

    def test_a_restore_moves_no_dependency(self) -> None:
        self.assert_only_real_moves_are_changes(self.restore(run("pg_dump", self.origin.printed)))


class FromVersion2(FromVersion1):
    version = "0.2.0"


if __name__ == "__main__":
    releases.main()
