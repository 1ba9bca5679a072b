"""The released versions, the databases that they make, and what must still hold in those later."""

import os
import subprocess
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pytest
from harness import CHECKOUT
from harness.servers import main_server
from harness.sql import (
    connect,
    dump,
    psql,
)

HERE = Path(__file__).resolve().parent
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


_database_numbers = count(1)


def sql(database: str, script: str) -> list[str]:
    """Runs a script as a user's psql does, with each statement in a transaction of its own."""
    settings = f"dbname={database} options='-c search_path=public,profiling,renamed'"
    return psql(settings, "-At", script=script).splitlines()


def create(script: str = "", template: str = "template0") -> str:
    database = f"upgrade_{next(_database_numbers)}"
    with connect("postgres") as owner:
        owner.execute(f"CREATE DATABASE {database} TEMPLATE {template}")
    sql(database, script)
    return database


def copy(template: str, script: str = "") -> str:
    return create(script, template)


def restore(dumped: str) -> str:
    return create(dumped)


def install(version: str) -> None:
    """Installs a release, or else the checkout, over whatever the cluster has."""
    server = main_server()
    if version not in COMMITS:
        server.control("refresh")
        return
    commit = COMMITS[version]
    directory = CHECKOUT / os.environ.get("BUILD", "build") / f"release-{commit}"
    cheaply = ("CXXFLAGS=-O0 -g0", "compiled=$(call units,$(1))")
    target = ("install", f"DESTDIR={server.directory}/install")
    subprocess.check_call(
        [CHECKOUT / "scripts/build-release.sh", commit, directory, *cheaply, *target]
    )
    subprocess.check_call(["chmod", "-R", "a+rX", server.directory / "install"])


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
    used = create("".join((HERE / name).read_text() for name in scripts))
    printed = create((HERE / "printed.sql").read_text() + RECORD_PRINTED)
    untouched = create("CREATE EXTENSION infine")
    assert sql(used, VERSION) == sql(printed, VERSION) == sql(untouched, VERSION) == [version]
    everything = read_everything(used, version)
    return Origin(version, used, printed, untouched, everything, dump(used))


def make_origins(versions: list[str]) -> dict[str, Origin]:
    sql("postgres", "CREATE ROLE alice; CREATE ROLE bob; CREATE ROLE dashboard")
    return {version: make_origin(version) for version in versions}


def assert_works_as_before(origin: Origin, database: str) -> None:
    assert read_everything(database, origin.version) == origin.everything
    with pytest.raises(RuntimeError, match="permission denied"):
        sql(database, "SET ROLE bob; SELECT infine_check('pairs', '{a}', 'b')")
    recording = """
        DELETE FROM pairs WHERE (a, b) = (1, 2);
        SET ROLE alice;
        SELECT infine_record('p', 'pairs', keep => 2);
        SELECT run_id, lhs, rhs, change FROM infine_changes ORDER BY 1;
        SELECT infine_forget('p');
    """
    assert sql(database, recording) == ["4", "3|{a}|b|broken", "4|{a}|b|appeared", "2"]
    if has_watches(origin.version):
        assert_watches_go_on(database)


def assert_watches_go_on(database: str) -> None:
    alice = "SET ROLE alice;"
    assert sql(database, alice + VERIFY) == ["w|{id}||t|0", "w|{zip}|city|f|10"]
    sql(database, "UPDATE shop.addresses SET city = 'c1' WHERE id = 1")
    assert sql(database, alice + VERIFY) == ["w|{id}||t|0", "w|{zip}|city|t|0"]
    history = "SELECT passed FROM infine_verdicts WHERE rhs = 'city' ORDER BY verified_at"
    assert sql(database, alice + history) == ["t", "f", "f", "t"]

    watching = """
        SELECT FROM infine_watch('w', 'shop.addresses', suggest => false);
        SELECT FROM infine_watch('x', 'pairs', suggest => false);
        SELECT FROM infine_add_rule('x', 'b');
    """
    assert sql(database, alice + watching + VERIFY) == [
        "w|{id}||t|0",
        "w|{zip}|city|t|0",
        "x|{b}||f|2",
    ]
    sql(database, alice + "SELECT infine_forget('w'), infine_forget('x')")
    assert sql(database, "SET ROLE bob;" + VERIFY) == ["w|{city}|zip|t|0"]


def assert_only_real_moves_are_changes(database: str) -> None:
    changes = "SELECT DISTINCT profile, change FROM infine_changes"
    subqueries = "SELECT profile, subquery FROM infine_runs JOIN infine_results USING (run_id)"
    assert sql(database, RECORD_PRINTED + changes)[1:] == [], "\n".join(
        sql(database, f"{subqueries} GROUP BY 1, 2 ORDER BY 1")
    )
    moving = """
        CREATE OR REPLACE VIEW printed.grouped AS
        SELECT k, n, count(*) AS c FROM (SELECT k, n FROM t WHERE id > -1) s GROUP BY k, n;
    """
    assert sql(database, moving + RECORD_PRINTED + changes)[1:] == ["grouped|moved"]
