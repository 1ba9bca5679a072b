"""Takes databases of the real 0.1.0 to the checkout's version, on the server of cluster.sh."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]
RELEASE = "7b25d62"
UPDATE = "ALTER EXTENSION infine UPDATE"
VERSION = "SELECT extversion FROM pg_extension WHERE extname = 'infine'"
DEFINITIONS = (HERE / "definitions.sql").read_text()

OWN_VIEWS = r"""
    SELECT format('SELECT %L, v FROM own.%I v ORDER BY v::text', viewname, viewname)
    FROM pg_views WHERE schemaname = 'own' ORDER BY 1 \gexec
"""
STORED_ROWS = """
    SELECT r::text FROM infine_runs r UNION ALL SELECT r::text FROM infine_results r
    UNION ALL SELECT r::text FROM infine_run_changes r ORDER BY 1;
"""
ACCESS = """
    SELECT role, has_table_privilege(role, 'infine_changes', 'SELECT'),
           has_table_privilege(role, 'infine_runs', 'REFERENCES'),
           has_table_privilege(role, 'infine_results', 'REFERENCES'),
           has_function_privilege(role, 'infine_check(text, text[], text, text)', 'EXECUTE'),
           has_function_privilege(role, 'infine_keys(text, text, integer)', 'EXECUTE')
    FROM unnest('{alice,bob,dashboard}'::name[]) role;
"""
# Each way to write the arguments of a function that has gained an overload.
CALLS = r"""
    SELECT * FROM infine_check('pairs', '{a}', 'b');
    SELECT * FROM infine_check('pairs', '{}', 'b', 'distinct');
    SELECT * FROM infine_check('pairs', ARRAY['a'], 'b');
    SELECT * FROM infine_check('pairs', ARRAY['a']::varchar[], 'b');
    SELECT * FROM infine_check('pairs', ARRAY['a']::name[], 'b');
    SELECT * FROM infine_check(rhs => 'a', lhs => '{"b"}', query => 'pairs');
    SELECT * FROM infine_violations('pairs', '{a}', 'b', max_groups => 5);
    SELECT * FROM infine_violations('pairs', '{b}'::text[], 'a', 'equal', NULL, 2);
    PREPARE inferred AS SELECT * FROM infine_check($1, $2, $3);
    EXECUTE inferred('pairs', '{a}', 'b');
"""
AS_EACH_ROLE = "".join(f"SET ROLE {role}; {STORED_ROWS}" for role in ("alice", "bob", "dashboard"))
EVERYTHING = f"{OWN_VIEWS} {CALLS} {STORED_ROWS} {ACCESS} {AS_EACH_ROLE}"


def run(*command: str | Path, stdin: str = "") -> str:
    options = {"PGOPTIONS": "-c search_path=public,profiling,renamed -c client_min_messages=error"}
    done = subprocess.run(
        command, input=stdin, env=os.environ | options, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise AssertionError(f"{command} failed: {done.stderr}")
    return done.stdout


def sql(database: str, script: str) -> list[str]:
    return run("psql", "-XqAt", "-v", "ON_ERROR_STOP=1", database, stdin=script).splitlines()


def create(database: str, script: str = "", template: str = "template0") -> str:
    sql("postgres", f"CREATE DATABASE {database} TEMPLATE {template}")
    sql(database, script)
    return database


class Upgrade(unittest.TestCase):
    maxDiff = None
    before: list[str]
    dump: str

    @classmethod
    def setUpClass(cls) -> None:
        """Makes the databases under 0.1.0, and then installs the checkout's files over it."""
        cluster = Path(os.environ["INFINE_CLUSTER"])
        directory = CHECKOUT / os.environ.get("BUILD", "build") / f"release-{RELEASE}"
        cheaply = ("CXXFLAGS=-O0 -g0", "compiled=$(call units,$(1))")
        install = ("install", f"DESTDIR={cluster}/install")
        run(CHECKOUT / "scripts/build-release.sh", RELEASE, directory, *cheaply, *install)
        run("chmod", "-R", "a+rX", cluster / "install")

        sql("postgres", "CREATE ROLE alice; CREATE ROLE bob; CREATE ROLE dashboard")
        create("released", (HERE / "released.sql").read_text())
        create("untouched", "CREATE EXTENSION infine")
        assert sql("released", VERSION) == sql("untouched", VERSION) == ["0.1.0"]
        cls.before = sql("released", EVERYTHING)
        cls.dump = run("pg_dump", "released")
        run(CHECKOUT / "scripts/cluster.sh", "refresh", cluster)

    def copy(self, script: str = "") -> str:
        return create(self.id().rpartition(".")[2], script, template="released")

    def assert_works_as_before(self, database: str) -> None:
        self.assertEqual(sql(database, EVERYTHING), self.before)
        with self.assertRaisesRegex(AssertionError, "permission denied"):
            sql(database, "SET ROLE bob; SELECT infine_check('pairs', '{a}', 'b')")
        recording = """
            DELETE FROM pairs WHERE (a, b) = (1, 2);
            SET ROLE alice;
            SELECT infine_record('p', 'pairs', keep => 2);
            SELECT run_id, lhs, rhs, change FROM infine_changes ORDER BY 1;
            SELECT infine_forget('p');
        """
        self.assertEqual(sql(database, recording), ["4", "3|{a}|b|broken", "4|{a}|b|appeared", "2"])

    def test_the_new_library_works_before_the_update(self) -> None:
        database = self.copy()
        self.assertEqual(sql(database, VERSION), ["0.1.0"])
        self.assert_works_as_before(database)

    def test_the_update_keeps_everything(self) -> None:
        database = self.copy(UPDATE)
        self.assertNotEqual(sql(database, VERSION), ["0.1.0"])
        self.assert_works_as_before(database)

    def test_an_old_dump_restores(self) -> None:
        self.assert_works_as_before(create("restored", self.dump))

    def test_a_schema_that_was_renamed_dumps_after_the_update(self) -> None:
        database = self.copy(f"ALTER SCHEMA profiling RENAME TO renamed; {UPDATE}")
        self.assert_works_as_before(create("restored_renamed", run("pg_dump", database)))

    def test_an_updated_schema_equals_a_fresh_one(self) -> None:
        old = sql("untouched", DEFINITIONS)
        sql("untouched", UPDATE)
        fresh = sql(create("fresh", "CREATE EXTENSION infine"), DEFINITIONS)
        self.assertEqual(sql("untouched", DEFINITIONS), fresh)
        self.assertNotEqual(old, fresh)


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"{max(result.testsRun - failed, 0)} passed, {failed} failed")
    sys.exit(failed > 0)
