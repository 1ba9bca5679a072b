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

from libpq import Connection, literal

CHECKOUT = Path(__file__).resolve().parents[2]
SHARED_BUFFERS = "3GB"
# The one data set that comes without files, and so at any scale.
GENERATED = "tpch"
RELEASED_COMMIT = "7b25d62"


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class Server:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.export = directory / "export" / "view.csv"

    @contextmanager
    def running(self) -> Iterator[None]:
        """Runs the server, with the extension as it is in the working tree."""
        for variable in [v for v in os.environ if v.startswith("PG") and v != "PG_CONFIG"]:
            del os.environ[variable]
        self._cluster("start")
        try:
            say("Building InFine...")
            self._cluster("refresh")
            self._configure()
            yield
        finally:
            self.export.unlink(missing_ok=True)
            self._cluster("stop")

    @contextmanager
    def extra(self, name: str, port: int | None = None, *settings: str) -> Iterator[Connection]:
        """A connection to one more server, which is empty. It may also listen on 127.0.0.1."""
        settings += () if port is None else ("listen_addresses = '127.0.0.1'", f"port = {port}")

        def control(action: str, *arguments: str) -> None:
            command = [str(CHECKOUT / "scripts/extra-server.sh"), action, name, *arguments]
            environment = os.environ | {"INFINE_CLUSTER": str(self.directory)}
            subprocess.run(command, env=environment, check=True)

        control("remove")
        try:
            control("create", *settings)
            control("start")
            sockets = self.directory / "extra" / name / "socket"
            with Connection(sockets, "postgres", port or 5432) as connection:
                yield connection
        finally:
            control("remove")

    def connect(self, database: str) -> Connection:
        return Connection(self.directory / "socket", database)

    def export_query(self, connection: Connection, query: str) -> float:
        """The seconds that it takes to write the result to the file `export`."""
        # Overwriting would add the time to truncate the last file.
        self.export.unlink(missing_ok=True)
        return connection.run(f"COPY ({query}) TO {literal(str(self.export))} (FORMAT csv, HEADER)")

    def connect_released(self, database: str) -> Connection:
        """A connection whose infine_discover and infine_rank are those of 0.1.0."""
        connection = self.connect(database)
        connection.run("SET search_path = released")
        return connection

    def install_released(self, database: str, build: Path) -> None:
        say("Building 0.1.0...")
        if subprocess.run(
            [CHECKOUT / "scripts/build-release.sh", RELEASED_COMMIT, build]
        ).returncode:
            say("That takes the git history, so it is left out.")
            return
        library = self.directory / "released.so"
        shutil.copyfile(next(build.glob("build/release/pg*/infine.so")), library)
        library.chmod(0o755)
        script = (CHECKOUT / "sql/infine--0.1.0.sql").read_text()
        functions = re.findall(r"CREATE FUNCTION infine_(?:discover|rank)\(.*?;", script, re.DOTALL)
        with self.connect_released(database) as connection:
            connection.run("DROP SCHEMA IF EXISTS released CASCADE; CREATE SCHEMA released")
            connection.run("".join(functions).replace("'MODULE_PATHNAME'", literal(str(library))))

    def prepare(self, data_sets: list[Path], scale: float) -> str:
        """The name of a database that holds these data sets, all in shared buffers."""
        files = sorted(file for folder in data_sets for file in folder.iterdir() if file.is_file())
        digest = hashlib.sha256(f"{scale}".encode())
        for file in files:
            digest.update(file.read_bytes())
        database = f"bench_{digest.hexdigest()[:12]}"
        with self.connect("postgres") as admin:
            if not admin.rows(f"SELECT 1 FROM pg_database WHERE datname = '{database}'"):
                # The final name comes last, so that an interrupted load is never measured.
                admin.run("DROP DATABASE IF EXISTS loading")
                admin.run("CREATE DATABASE loading")
                for folder in data_sets:
                    self._load(folder, scale)
                with self.connect("loading") as loaded:
                    loaded.run("VACUUM (FREEZE, ANALYZE)")
                admin.run(f"ALTER DATABASE loading RENAME TO {database}")
                admin.run("CHECKPOINT")
        with self.connect(database) as connection:
            connection.run("""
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
            if admin.value("SHOW shared_buffers") == SHARED_BUFFERS:
                return
            admin.run(f"ALTER SYSTEM SET shared_buffers = '{SHARED_BUFFERS}'")
        self._cluster("stop")
        self._cluster("start")

    def _cluster(self, action: str) -> None:
        command = [str(CHECKOUT / "scripts/cluster.sh"), action, str(self.directory)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stdout + done.stderr)
