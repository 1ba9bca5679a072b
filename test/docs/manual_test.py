"""Runs the manual's examples on the samples, checks its index and links, and renders a diagram.

It also runs the mending recipe of docs/suspects.md on several types of key.

An example is an sql block. If another block follows it at once, that is its output. --write-docs
rewrites those.
"""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import pytest
from harness import CHECKOUT
from harness.sql import Connection, load, psql, scratch_database, value, values

EXAMPLE = re.compile(r"```sql\n(?P<sql>[^`]*)```\n(?:\n```text\n(?P<output>[^`]*)```\n)?")
PAGES = ["README.md", "docs/tutorial.md", "docs/troubleshooting.md"]
# Runs the job at once. The integration tests use the real pg_cron.
CRON = """CREATE SCHEMA cron;
CREATE FUNCTION cron.schedule(name text, schedule text, command text) RETURNS bigint
LANGUAGE plpgsql AS $$ BEGIN EXECUTE command; RETURN 1; END $$"""
ODD_NAMES = ['a"]-->b', "<i>&lt;\\N", "two\nlines", "{x|y}; é"]

# For each type of key, its value on row (x, y). Many of them contain one another as JSON, or are
# written in two ways.
RECIPE_KEYS = {
    "int[]": "ARRAY[x, y]",
    "jsonb": "jsonb_build_object('path', jsonb_build_array(x, y))",
    "citext": "CASE y % 2 WHEN 0 THEN 'Line ' ELSE 'LINE ' END || x || '.' || y",
}
# Every wrong cell has the same value, so only its key tells it from the others.
RECIPE_TABLE = """SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS citext;
DROP TABLE IF EXISTS visits, review;
CREATE TABLE visits (line {type} PRIMARY KEY, site int, name text, x int, y int);
INSERT INTO visits
SELECT {key}, site, 'Hall ' || md5(site::text), x, y
FROM generate_series(1, 17) x, generate_series(1, 17) y, mod(x * 7 + y * 3, 20) site;
UPDATE visits SET name = 'Wrong' WHERE x = 1 AND y <= 3;
UPDATE visits SET name = NULL WHERE x = 1 AND y = 4;
"""
# The second suspect is not approved, and the third is changed after the review.
RECIPE_REVIEW = """UPDATE review SET approved = true
WHERE row_key -> 'line' IN (SELECT to_jsonb(line) FROM visits WHERE x = 1 AND y <> 2);
UPDATE visits SET name = 'Newer' WHERE x = 1 AND y = 3;
"""


@pytest.fixture
def samples() -> Iterator[Connection]:
    """The database has the server's own locale, as that of a reader of the manual has."""
    with scratch_database(options="") as connection:
        for name in ("clinic", "shop"):
            load(connection.info.dbname, CHECKOUT / f"test/sample/{name}.sql")
        connection.execute(CRON)
        yield connection


@pytest.mark.parametrize("name", PAGES)
def test_page_is_current(
    samples: Connection, name: str, tmp_path: Path, pytestconfig: pytest.Config
) -> None:
    def with_real_output(example: re.Match[str]) -> str:
        # The tutorial writes files.
        printed = psql(samples.info.dbname, script=example["sql"], directory=tmp_path)
        if example["output"] is None:
            return example[0]
        output = "".join(line.rstrip() + "\n" for line in printed.rstrip().splitlines())
        return f"```sql\n{example['sql']}```\n\n```text\n{output}```\n"

    text = (CHECKOUT / name).read_text()
    current, count = EXAMPLE.subn(with_real_output, text)
    assert count == text.count("```sql")
    if pytestconfig.getoption("write_docs"):
        (CHECKOUT / name).write_text(current)
    else:
        assert current == text, "the examples give other output: run this with --write-docs"


def test_index_is_complete(samples: Connection) -> None:
    samples.execute("LOAD 'infine'")
    query = """SELECT proname FROM pg_proc WHERE proname LIKE 'infine%'
        UNION SELECT relname FROM pg_class WHERE relname LIKE 'infine%' AND relkind IN ('r', 'v')
        UNION SELECT name FROM pg_settings WHERE name LIKE 'infine.%'"""
    listed = re.findall(r"`(infine[\w.]+)[`(]", (CHECKOUT / "docs/index.md").read_text())
    assert set(values(samples, query)) == set(listed)


def leads_somewhere(page: Path, link: str) -> bool:
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    if not anchor or not target.exists():
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings]


def test_links_work() -> None:
    broken = [
        f"{page.name}: {link}"
        for page in [CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md")]
        for link in re.findall(r"\]\(([^):]+)\)", page.read_text())
        if not leads_somewhere(page, link)
    ]
    assert broken == []


@pytest.mark.parametrize("key_type", RECIPE_KEYS)
def test_recipe_mends_only_approved_cells(samples: Connection, key_type: str) -> None:
    keep, mend = re.findall(
        r"```sql\n((?:SET|UPDATE visits) [^`]*)```", (CHECKOUT / "docs/suspects.md").read_text()
    )
    samples.execute(RECIPE_TABLE.format(type=key_type, key=RECIPE_KEYS[key_type]))
    psql(samples.info.dbname, script=keep + RECIPE_REVIEW + mend)
    left = samples.execute("""SELECT x, y, name FROM visits
        WHERE name IS DISTINCT FROM 'Hall ' || md5(site::text) ORDER BY x, y""").fetchall()
    assert left == [(1, 2, "Wrong"), (1, 3, "Newer")]


def test_graphviz_shows_odd_names(samples: Connection) -> None:
    columns = ", ".join('town AS "' + name.replace('"', '""') + '"' for name in ODD_NAMES)
    query = f"SELECT {columns} FROM patients"
    dot = value(samples, f"SELECT infine_diagram($q${query}$q$, 'dot')")
    done = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, text=True, check=True)
    picture = "\n".join(ElementTree.fromstring(done.stdout).itertext())
    missing = [name for name in ODD_NAMES if name.replace("\n", " ") not in picture]
    assert missing == []
    assert done.stderr == ""
