"""The released versions, the databases that they make, and what must still hold in those later."""

import os
import subprocess
import sys
import unittest
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]
CLUSTER = Path(os.environ["INFINE_CLUSTER"])
COMMITS = {"0.1.0": "7b25d62", "0.2.0": "7257158"}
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
STORED_WATCHES = """
    SELECT r::text FROM infine_watches r UNION ALL SELECT r::text FROM infine_watch_rules r
    UNION ALL SELECT r::text FROM infine_watch_verdicts r ORDER BY 1;
"""
WATCH_ACCESS = """
    SELECT role, has_table_privilege(role, 'infine_alerts', 'SELECT'),
           has_table_privilege(role, 'infine_watches', 'REFERENCES'),
           has_function_privilege(role, 'infine_watch(text, text, text, boolean)', 'EXECUTE')
    FROM unnest('{alice,bob,dashboard}'::name[]) role;
"""
VERIFY = "SELECT profile, lhs, rhs, passed, violating_rows FROM infine_verify() ORDER BY 1, 2, 3;"
RECORD_PRINTED = """
    SELECT count(infine_record(viewname, 'printed.' || viewname))
    FROM pg_views WHERE schemaname = 'printed';
"""


def run(*command: str | Path, stdin: str = "", **environment: str) -> str:
    options = {"PGOPTIONS": "-c search_path=public,profiling,renamed -c client_min_messages=error"}
    done = subprocess.run(
        command,
        input=stdin,
        env=os.environ | options | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise AssertionError(f"{command} failed: {done.stderr}")
    return done.stdout


def sql(database: str, script: str) -> list[str]:
    return run("psql", "-XqAt", "-v", "ON_ERROR_STOP=1", database, stdin=script).splitlines()


def create(database: str, script: str = "", template: str = "template0") -> str:
    sql("postgres", f'CREATE DATABASE "{database}" TEMPLATE "{template}"')
    sql(database, script)
    return database


def install(version: str) -> None:
    """Installs a release, or else the checkout, over whatever the cluster has."""
    if version not in COMMITS:
        run(CHECKOUT / "scripts/cluster.sh", "refresh", CLUSTER)
        return
    commit = COMMITS[version]
    directory = CHECKOUT / os.environ.get("BUILD", "build") / f"release-{commit}"
    cheaply = ("CXXFLAGS=-O0 -g0", "compiled=$(call units,$(1))")
    target = ("install", f"DESTDIR={CLUSTER}/install")
    run(CHECKOUT / "scripts/build-release.sh", commit, directory, *cheaply, *target)
    run("chmod", "-R", "a+rX", CLUSTER / "install")


def current_version() -> str:
    return (CHECKOUT / "infine.control").read_text().split("default_version = '")[1].split("'")[0]


def has_watches(version: str) -> bool:
    return version != "0.1.0"


def read_everything(database: str, version: str) -> list[str]:
    """All that the users of a database which `version` made can see in it."""
    stored = STORED_ROWS + (STORED_WATCHES if has_watches(version) else "")
    access = ACCESS + (WATCH_ACCESS if has_watches(version) else "")
    as_each_role = "".join(f"SET ROLE {role}; {stored}" for role in ("alice", "bob", "dashboard"))
    return sql(database, f"{OWN_VIEWS} {CALLS} {stored} {access} {as_each_role}")


@dataclass(frozen=True)
class Origin:
    """The databases that one version has made, and what it showed of them."""

    version: str
    # With runs, watches, verdicts, grants and users' own views.
    used: str
    # With a run of each view of printed.sql.
    printed: str
    # With nothing but the extension.
    untouched: str
    everything: list[str]
    dump: str


def make_origin(version: str) -> Origin:
    install(version)
    scripts = ["released.sql", "watched.sql"] if has_watches(version) else ["released.sql"]
    used = create(f"used {version}", "".join((HERE / name).read_text() for name in scripts))
    printed = create(f"printed {version}", (HERE / "printed.sql").read_text() + RECORD_PRINTED)
    untouched = create(f"untouched {version}", "CREATE EXTENSION infine")
    assert sql(used, VERSION) == sql(printed, VERSION) == sql(untouched, VERSION) == [version]
    everything = read_everything(used, version)
    return Origin(version, used, printed, untouched, everything, run("pg_dump", used))


def make_origins(versions: list[str]) -> dict[str, Origin]:
    sql("postgres", "CREATE ROLE alice; CREATE ROLE bob; CREATE ROLE dashboard")
    return {version: make_origin(version) for version in versions}


class OriginTest(unittest.TestCase):
    maxDiff = None
    origin: Origin

    def new_name(self, prefix: str = "") -> str:
        return f"{prefix}{self.origin.version} {self.id().rpartition('.test_')[2]}"[:63]

    def copy(self, template: str, script: str = "") -> str:
        return create(self.new_name(), script, template)

    def restore(self, dump: str) -> str:
        return create(self.new_name("restored "), dump)

    def assert_works_as_before(self, database: str) -> None:
        self.assertEqual(read_everything(database, self.origin.version), self.origin.everything)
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
        if has_watches(self.origin.version):
            self.assert_watches_go_on(database)

    def assert_watches_go_on(self, database: str) -> None:
        alice = "SET ROLE alice;"
        self.assertEqual(sql(database, alice + VERIFY), ["w|{id}||t|0", "w|{zip}|city|f|10"])
        sql(database, "UPDATE shop.addresses SET city = 'c1' WHERE id = 1")
        self.assertEqual(sql(database, alice + VERIFY), ["w|{id}||t|0", "w|{zip}|city|t|0"])
        history = "SELECT passed FROM infine_verdicts WHERE rhs = 'city' ORDER BY verified_at"
        self.assertEqual(sql(database, alice + history), ["t", "f", "f", "t"])

        watching = """
            SELECT FROM infine_watch('w', 'shop.addresses', suggest => false);
            SELECT FROM infine_watch('x', 'pairs', suggest => false);
            SELECT FROM infine_add_rule('x', 'b');
        """
        self.assertEqual(
            sql(database, alice + watching + VERIFY),
            ["w|{id}||t|0", "w|{zip}|city|t|0", "x|{b}||f|2"],
        )
        sql(database, alice + "SELECT infine_forget('w'), infine_forget('x')")
        self.assertEqual(sql(database, "SET ROLE bob;" + VERIFY), ["w|{city}|zip|t|0"])

    def assert_only_real_moves_are_changes(self, database: str) -> None:
        changes = "SELECT DISTINCT profile, change FROM infine_changes"
        subqueries = "SELECT profile, subquery FROM infine_runs JOIN infine_results USING (run_id)"
        self.assertEqual(
            sql(database, RECORD_PRINTED + changes)[1:],
            [],
            "\n".join(sql(database, f"{subqueries} GROUP BY 1, 2 ORDER BY 1")),
        )
        moving = """
            CREATE OR REPLACE VIEW printed.grouped AS
            SELECT k, n, count(*) AS c FROM (SELECT k, n FROM t WHERE id > -1) s GROUP BY k, n;
        """
        self.assertEqual(sql(database, moving + RECORD_PRINTED + changes)[1:], ["grouped|moved"])

    def assert_schema_is_fresh_after_update(self) -> None:
        fresh = create(self.new_name("fresh "), "CREATE EXTENSION infine")
        updated = self.copy(self.origin.untouched, UPDATE)
        self.assertEqual(sql(updated, DEFINITIONS), sql(fresh, DEFINITIONS))


def main() -> None:
    result = unittest.main(exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"{max(result.testsRun - failed, 0)} passed, {failed} failed")
    sys.exit(failed > 0)
