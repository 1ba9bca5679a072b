"""The Python binding of scripts/cluster.sh, which makes and controls every server."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness import CHECKOUT
from harness.sql import Connection, connect


@dataclass(frozen=True)
class Server:
    directory: Path
    port: int = 5432

    @property
    def sockets(self) -> str:
        return str(self.directory / "socket")

    def control(self, action: str, *arguments: str | Path) -> None:
        """Runs one of the script's actions, such as start, stop or refresh, on this server."""
        command = [CHECKOUT / "scripts/cluster.sh", action, self.directory, *arguments]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"cluster.sh {action} failed: {done.stdout}{done.stderr}")

    def connect(self, database: str = "postgres") -> Connection:
        return connect(database, host=self.sockets, port=str(self.port), user="postgres")

    def extra(self, name: str, port: int = 5432) -> "Server":
        """Names a further server, which stops when this one does."""
        return Server(self.directory / "extra" / name, port)

    @contextmanager
    def temporary(self, *settings: str) -> Iterator["Server"]:
        """Runs this further server, empty, with these lines of postgresql.conf, and removes it."""
        self.control("remove")
        try:
            self.control("create", *settings)
            self.control("start")
            yield self
        finally:
            self.control("remove")


def main_server() -> Server:
    if "INFINE_CLUSTER" not in os.environ:
        raise RuntimeError("INFINE_CLUSTER is not set: run this test under scripts/cluster.sh")
    return Server(Path(os.environ["INFINE_CLUSTER"]))
