"""Runs the manual's examples on the samples, checks its index and links, and renders a diagram.

It also runs the mending recipe of docs/suspects.md on several types of key.

An example is an sql block. If another block follows it at once, that is its output. --write
rewrites those. It makes a database of its own on the server that the PG* variables name.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).resolve().parents[2]
EXAMPLE = re.compile(r"```sql\n(?P<sql>[^`]*)```\n(?:\n```text\n(?P<output>[^`]*)```\n)?")
PAGES = ["README.md", "docs/tutorial.md", "docs/troubleshooting.md"]
DATABASE = f"infine_readme_{os.getpid()}"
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


def psql(sql: str, *options: str) -> str:
    command = ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", *(options or ("-d", DATABASE))]
    done = subprocess.run(command, input=sql, stdout=subprocess.PIPE, text=True, check=True)
    return "".join(line.rstrip() + "\n" for line in done.stdout.rstrip().splitlines())


def value(sql: str) -> str:
    return psql(sql, "-d", DATABASE, "-At")


@contextmanager
def samples() -> Iterator[None]:
    psql(f"CREATE DATABASE {DATABASE}", "-At")
    try:
        psql(
            "".join(
                (CHECKOUT / f"test/sample/{name}.sql").read_text() for name in ("clinic", "shop")
            )
        )
        psql(CRON)
        yield
    finally:
        psql(f"DROP DATABASE {DATABASE}", "-At")


def with_real_output(example: re.Match[str]) -> str:
    output = psql(example["sql"])
    if example["output"] is None:
        return example[0]
    return f"```sql\n{example['sql']}```\n\n```text\n{output}```\n"


def page_is_current(name: str, write: bool) -> bool:
    text = (CHECKOUT / name).read_text()
    with samples():
        current, count = EXAMPLE.subn(with_real_output, text)
    if write:
        (CHECKOUT / name).write_text(current)
    elif current != text:
        print(f"{name} shows other output than its examples give: run this with --write")
    return count == text.count("```sql") and (write or current == text)


def index_is_complete() -> bool:
    names = value("""LOAD 'infine';
        SELECT proname FROM pg_proc WHERE proname LIKE 'infine%'
        UNION SELECT relname FROM pg_class WHERE relname LIKE 'infine%' AND relkind IN ('r', 'v')
        UNION SELECT name FROM pg_settings WHERE name LIKE 'infine.%'""").split()
    listed = re.findall(r"`(infine[\w.]+)[`(]", (CHECKOUT / "docs/index.md").read_text())
    if differing := set(names) ^ set(listed):
        print(f"docs/index.md and the extension differ on {sorted(differing)}")
    return not differing


def leads_somewhere(page: Path, link: str) -> bool:
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    if not anchor or not target.exists():
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings]


def links_work() -> bool:
    broken = [
        f"{page.name}: {link}"
        for page in [CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md")]
        for link in re.findall(r"\]\(([^):]+)\)", page.read_text())
        if not leads_somewhere(page, link)
    ]
    if broken:
        print(f"These links lead nowhere: {broken}")
    return not broken


def recipe_mends_only_approved_cells(key_type: str) -> bool:
    keep, mend = re.findall(
        r"```sql\n((?:SET|UPDATE visits) [^`]*)```", (CHECKOUT / "docs/suspects.md").read_text()
    )
    psql(RECIPE_TABLE.format(type=key_type, key=RECIPE_KEYS[key_type]))
    psql(keep + RECIPE_REVIEW + mend)
    left = value("""SELECT x, y, name FROM visits
        WHERE name IS DISTINCT FROM 'Hall ' || md5(site::text) ORDER BY x, y""").split()
    if left != ["1|2|Wrong", "1|3|Newer"]:
        print(f"With a key of type {key_type}, the recipe of docs/suspects.md leaves {left}")
        return False
    return True


def graphviz_shows_odd_names() -> bool:
    columns = ", ".join('town AS "' + name.replace('"', '""') + '"' for name in ODD_NAMES)
    query = f"SELECT {columns} FROM patients"
    dot = value(f"SELECT infine_diagram($q${query}$q$, 'dot')")
    done = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, text=True, check=True)
    picture = "\n".join(ElementTree.fromstring(done.stdout).itertext())
    missing = [name for name in ODD_NAMES if name.replace("\n", " ") not in picture]
    if missing or done.stderr:
        print(f"Graphviz does not show {missing}: {done.stderr}")
    return not missing and not done.stderr


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    write = parser.parse_args().write
    # The tutorial writes files.
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        results = [page_is_current(name, write) for name in PAGES]
    with samples():
        results += [index_is_complete(), links_work(), graphviz_shows_odd_names()]
        results += [recipe_mends_only_approved_cells(key_type) for key_type in RECIPE_KEYS]
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
