"""Runs the README's examples on the sample clinic, and has Graphviz render diagrams.

An example is an sql block. If another block follows it at once, that is its output. --write
rewrites those. It makes a database of its own on the server that the PG* variables name.
"""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).resolve().parents[2]
EXAMPLE = re.compile(
    r"```sql\n(?P<sql>[^`]*)```\n(?:\n```(?P<format>text|mermaid)\n(?P<output>[^`]*)```\n)?"
)
DATABASE = f"infine_readme_{os.getpid()}"
# Runs the job at once. The integration tests use the real pg_cron.
CRON = """CREATE SCHEMA cron;
CREATE FUNCTION cron.schedule(name text, schedule text, command text) RETURNS bigint
LANGUAGE plpgsql AS $$ BEGIN EXECUTE command; RETURN 1; END $$"""
ODD_NAMES = ['a"]-->b', "<i>&lt;\\N", "two\nlines", "{x|y}; é"]


def psql(sql: str, *options: str) -> str:
    command = ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", *(options or ("-d", DATABASE))]
    done = subprocess.run(command, input=sql, stdout=subprocess.PIPE, text=True, check=True)
    return "".join(line.rstrip() + "\n" for line in done.stdout.rstrip().splitlines())


def value(sql: str) -> str:
    return psql(sql, "-d", DATABASE, "-At")


def with_real_output(example: re.Match[str]) -> str:
    sql = example["sql"]
    output = value(sql) if example["format"] == "mermaid" else psql(sql)
    if example["output"] is None:
        return example[0]
    return f"```sql\n{sql}```\n\n```{example['format']}\n{output}```\n"


def readme_is_current(write: bool) -> bool:
    path = CHECKOUT / "README.md"
    text = path.read_text()
    current, count = EXAMPLE.subn(with_real_output, text)
    if write:
        path.write_text(current)
    elif current != text:
        print("README.md shows other output than its examples give: run this with --write")
    return count == text.count("```sql") and (write or current == text)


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
    psql(f"CREATE DATABASE {DATABASE}", "-At")
    try:
        psql((CHECKOUT / "test/sample/clinic.sql").read_text() + CRON)
        results = [readme_is_current(write), graphviz_shows_odd_names()]
    finally:
        psql(f"DROP DATABASE {DATABASE}", "-At")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
