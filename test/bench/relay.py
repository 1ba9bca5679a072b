"""A relay on 127.0.0.1 that counts what passes between a coordinator and one shard."""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Self

LOOPBACK = "127.0.0.1"
# postgres_fdw reads each query's rows through a cursor of its own.
QUERY_MARK = b"DECLARE c"


class Relay:
    def __init__(self) -> None:
        # A socket that is bound and does not listen keeps the port for the shard, even while that
        # is down. So the relay reaches no other program.
        self._reserved = socket.socket()
        self._reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reserved.bind((LOOPBACK, 0))
        self._listener = socket.create_server((LOOPBACK, 0))
        self._lock = threading.Lock()
        self.shard_port: int = self._reserved.getsockname()[1]
        self.port: int = self._listener.getsockname()[1]
        self.bytes_from_shard = 0
        self.queries = 0

    def __enter__(self) -> Self:
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self._reserved.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection((LOOPBACK, self.shard_port))
                for route in (near, far, self._count_queries), (far, near, self._count_bytes):
                    threading.Thread(target=self._pass_on, args=route, daemon=True).start()

    def _count_queries(self, data: bytes) -> None:
        self.queries += data.count(QUERY_MARK)

    def _count_bytes(self, data: bytes) -> None:
        self.bytes_from_shard += len(data)

    def _pass_on(
        self, source: socket.socket, target: socket.socket, count: Callable[[bytes], None]
    ) -> None:
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 18):
                with self._lock:
                    count(data)
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)
