"""The benchmark's private server, and the data sets in it."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import CHECKOUT
from harness.servers import Server
from harness.sql import Connection, literal, text_rows, value
from timing import timed

SHARED_BUFFERS = "3GB"
# The one data set that comes without files, and so at any scale.
GENERATED = "tpch"
# The commit of 0.2.0.
LATEST_RELEASE = "7257158"


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class BenchServer(Server):
    @property
    def export(self) -> Path:
        return self.directory / "export" / "view.csv"

    @contextmanager
    def running(self) -> Iterator[None]:
        """Runs the server, with the extension as it is in the working tree."""
        for variable in [v for v in os.environ if v.startswith("PG") and v != "PG_CONFIG"]:
            del os.environ[variable]
        self.control("start")
        try:
            say("Building InFine...")
            self.control("refresh")
            self._configure()
            yield
        finally:
            self.export.unlink(missing_ok=True)
            self.control("stop")

    @contextmanager
    def connect_extra(
        self, name: str, port: int | None = None, *settings: str
    ) -> Iterator[Connection]:
        """A connection to one more server, which is empty. It may also listen on 127.0.0.1."""
        settings += () if port is None else ("listen_addresses = '127.0.0.1'", f"port = {port}")
        with (
            self.extra(name, port or 5432).temporary(*settings) as extra,
            extra.connect() as connection,
        ):
            yield connection

    def export_query(self, connection: Connection, query: str) -> float:
        """The seconds that it takes to write the result to the file `export`."""
        # Overwriting would add the time to truncate the last file.
        self.export.unlink(missing_ok=True)
        return timed(
            connection, f"COPY ({query}) TO {literal(str(self.export))} (FORMAT csv, HEADER)"
        )

    def connect_earlier(self, database: str) -> Connection:
        """A connection whose infine_discover and infine_rank are those of the earlier version."""
        connection = self.connect(database)
        connection.execute("SET search_path = earlier")
        return connection

    def install_earlier(self, database: str, revision: str, home: Path) -> str:
        """Builds an earlier version for `connect_earlier`, and returns its commit."""
        with self.connect(database) as connection:
            connection.execute("DROP SCHEMA IF EXISTS earlier CASCADE; CREATE SCHEMA earlier")
        resolve = ["git", "-C", str(CHECKOUT), "rev-parse", "--short", f"{revision}^{{commit}}"]
        resolved = (
            subprocess.run(resolve, capture_output=True, text=True) if shutil.which("git") else None
        )
        if not resolved or resolved.returncode:
            if revision != LATEST_RELEASE:
                raise SystemExit(f"The git history has no commit {revision}.")
            say("The earlier version takes the git history, so it is left out.")
            return "none"
        commit = resolved.stdout.strip()
        say(f"Building the earlier version, {commit}...")
        build = home / f"earlier-{commit}"
        subprocess.check_call([CHECKOUT / "scripts/build-release.sh", commit, build])
        library = self.directory / "earlier.so"
        shutil.copyfile(next(build.glob("build/release/pg*/infine.so")), library)
        library.chmod(0o755)
        # A released function keeps its declaration, so these suit every version.
        script = (CHECKOUT / "sql/infine--0.1.0.sql").read_text()
        functions = re.findall(r"CREATE FUNCTION infine_(?:discover|rank)\(.*?;", script, re.DOTALL)
        with self.connect_earlier(database) as connection:
            connection.execute(
                "".join(functions).replace("'MODULE_PATHNAME'", literal(str(library)))
            )
        return commit

    def prepare(self, data_sets: list[Path], scale: float) -> str:
        """The name of a database that holds these data sets, all in shared buffers."""
        files = sorted(file for folder in data_sets for file in folder.iterdir() if file.is_file())
        digest = hashlib.sha256(f"{scale}".encode())
        for file in files:
            digest.update(file.read_bytes())
        database = f"bench_{digest.hexdigest()[:12]}"
        with self.connect("postgres") as admin:
            if not text_rows(admin, f"SELECT 1 FROM pg_database WHERE datname = '{database}'"):
                # The final name comes last, so that an interrupted load is never measured.
                admin.execute("DROP DATABASE IF EXISTS loading")
                admin.execute("CREATE DATABASE loading")
                for folder in data_sets:
                    self._load(folder, scale)
                with self.connect("loading") as loaded:
                    loaded.execute("VACUUM (FREEZE, ANALYZE)")
                admin.execute(f"ALTER DATABASE loading RENAME TO {database}")
                admin.execute("CHECKPOINT")
        with self.connect(database) as connection:
            connection.execute("""
                DROP EXTENSION IF EXISTS infine; CREATE EXTENSION infine;
                CREATE EXTENSION IF NOT EXISTS pg_prewarm;
                SELECT pg_prewarm(oid) FROM pg_class WHERE relkind IN ('r', 'i', 'm')""")
        return database

    def _load(self, folder: Path, scale: float) -> None:
        say(f"Loading {folder.name}...")
        script = 'source "$1/env" && psql -Xq -v ON_ERROR_STOP=1 -d loading -f "$2"'
        command = ["bash", "-c", script, "load", str(self.directory), str(folder / "load.sql")]
        if folder.name != GENERATED:
            subprocess.run(command, cwd=folder, check=True)
            return
        with tempfile.TemporaryDirectory(dir=self.directory) as files:
            subprocess.run(["tpchgen-cli", "--quiet", "-s", f"{scale}"], cwd=files, check=True)
            subprocess.run(command, cwd=files, check=True)

    def _configure(self) -> None:
        # The server writes the peer's CSV file itself, which is the fastest way to export.
        owner = (self.directory / "data").stat()
        self.export.parent.mkdir(mode=0o700, exist_ok=True)
        os.chown(self.export.parent, owner.st_uid, owner.st_gid)
        with self.connect("postgres") as admin:
            if value(admin, "SHOW shared_buffers") == SHARED_BUFFERS:
                return
            admin.execute(f"ALTER SYSTEM SET shared_buffers = '{SHARED_BUFFERS}'")
        self.control("stop")
        self.control("start")
