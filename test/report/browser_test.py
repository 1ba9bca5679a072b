"""Opens reports in headless Chromium, at the widths of a desk, a sheet of paper and a phone."""

import html
import json
import re
import subprocess
import tempfile
from pathlib import Path

import pytest
from harness.sql import (
    Connection,
    execute,
    literal,
    load,
    scratch_database,
    value,
)

HERE = Path(__file__).resolve().parent

WIDTHS = (1100, 790, 360)
CHROMIUM = [
    *("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars"),
    # The browser itself is to reach no other machine either.
    *("--disable-background-networking", "--disable-component-update", "--no-first-run"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
HOSTILE = [
    "</text></svg><script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "{{style}} &amp; <!-- part page -->",
    "W" * 63,
    "\u6f22\u5b57" * 10,
    "\u202eright to left \U0001f600\U0001f600 two\nlines",
]


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def made_up_queries(session: Connection) -> dict[str, str]:
    table, *names = map(quoted, ["<b>x</b>", *HOSTILE])
    values = [
        f"{literal(text * 3)} || n % 20 || repeat('!', (n = {at})::int)"
        for at, text in enumerate(HOSTILE)
    ]
    columns = ", ".join(f"{value} AS {name}" for value, name in zip(values, names, strict=True))
    execute(
        session,
        f"CREATE TABLE {table} AS SELECT n, n % 20 AS k, {columns} FROM generate_series(1, 400) n",
    )
    joins = " ".join(
        f"LEFT JOIN products p{n} ON p{n}.product_id = 1 + (order_id / {n + 1}) % 13"
        for n in range(20)
    )
    chain = " ".join(f"LEFT JOIN (products p{n}" for n in range(1, 12))
    chain += "".join(
        f" CROSS JOIN (SELECT) s{n}) ON p{n - 1}.product_id = p{n}.product_id"
        for n in range(11, 0, -1)
    )
    union = "(SELECT 1 AS k UNION SELECT generate_series(0, 19))"
    products = ", ".join(f"p{n}.product" for n in range(20))
    return {
        "sample": "sales",
        "empty": "SELECT * FROM sales WHERE false",
        "hostile": f"SELECT * FROM {table} JOIN {union} {names[0]} USING (k)",
        "many_joins": f"SELECT order_id, {products} FROM orders {joins}",
        "deep_joins": f"SELECT p0.product, p11.price FROM products p0 {chain}",
    }


def real_queries(session: Connection, folder: Path) -> dict[str, str]:
    for data_set in "flat", "dirty", "nyc":
        load(session.info.dbname, folder / "data" / data_set / "load.sql")
    star = (folder / "views/nyc_star.sql").read_text()
    return {"northwind_wide": "flat.northwind_wide", "hospital": "dirty.hospital", "nyc_star": star}


def browse(page: Path, *options: str) -> str:
    with tempfile.TemporaryDirectory() as profile:
        command = [*CHROMIUM, f"--user-data-dir={profile}", *options, page.as_uri()]
        return subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=300
        ).stdout


def frames_of(pages: dict[str, str], widths: tuple[int, ...]) -> str:
    return "".join(
        f'<iframe title="{name} at {width}" width="{width}" height="3000" '
        f'srcdoc="{html.escape(page)}"></iframe>'
        for name, page in pages.items()
        for width in widths
    )


def faults_of(pages: dict[str, str], folder: Path) -> dict[str, list[str]]:
    script = (HERE / "inspect.js").read_text()
    (folder / "all.html").write_text(
        f'<pre id="faults"></pre><script>{script}</script>{frames_of(pages, WIDTHS)}'
    )
    found = re.search('<pre id="faults">(.+?)</pre>', browse(folder / "all.html", "--dump-dom"))
    assert found, "the script has not run"
    return dict(json.loads(html.unescape(found[1])))


def take_screenshots(pages: dict[str, str], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, page in pages.items():
        (folder / f"{name}.html").write_text(page)
        (folder / "view.html").write_text(frames_of({name: page}, (1020, 360)))
        browse(folder / "view.html", f"--screenshot={folder}/{name}.png", "--window-size=1420,3100")


def draw_for_readme(page: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.html").write_text(page)
        picture = HERE.parents[1] / "docs/report.png"
        browse(Path(folder, "page.html"), f"--screenshot={picture}", "--window-size=1010,1090")


def spoilt(page: str) -> str:
    """A page with each sort of fault, which shows that the script sees them."""
    return page.replace("<main>", "<main><img>").replace('textLength="', 'textLength="9')


@pytest.fixture(scope="module")
def pages(pytestconfig: pytest.Config) -> dict[str, str]:
    with scratch_database() as session:
        session.execute("CREATE EXTENSION infine")
        load(session.info.dbname, HERE.parent / "sample/shop.sql")
        queries = made_up_queries(session)
        if folder := pytestconfig.getoption("real"):
            queries |= real_queries(session, folder)
        made = {
            name: value(session, f"SELECT infine_report({literal(query)})")
            for name, query in queries.items()
        }
    if folder := pytestconfig.getoption("screenshots"):
        take_screenshots(made, folder.resolve())
    if pytestconfig.getoption("write_docs"):
        draw_for_readme(made["sample"])
    return made


@pytest.fixture(scope="module")
def faults(pages: dict[str, str], tmp_path_factory: pytest.TempPathFactory) -> dict[str, list[str]]:
    return faults_of(pages | {"spoilt": spoilt(pages["sample"])}, tmp_path_factory.mktemp("pages"))


@pytest.mark.parametrize("width", WIDTHS)
def test_no_page_has_a_fault(
    pages: dict[str, str], faults: dict[str, list[str]], width: int
) -> None:
    assert {name: found[:5] for name in pages if (found := faults[f"{name} at {width}"])} == {}


@pytest.mark.parametrize("width", WIDTHS)
def test_the_script_sees_each_sort_of_fault(faults: dict[str, list[str]], width: int) -> None:
    seen = " ".join(faults[f"spoilt at {width}"])
    for word in "<img>", "overflows", "overlaps":
        assert word in seen


def test_hostile_text_is_shown(pages: dict[str, str]) -> None:
    shown = html.unescape(pages["hostile"])
    assert [text for text in HOSTILE[:5] if text not in shown] == []
