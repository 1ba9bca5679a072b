"""A relay on 127.0.0.1 that counts, and can delay, what passes to and from one shard."""

import re
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

LOOPBACK = "127.0.0.1"
# What makes a shard work: postgres_fdw's request for rows, and Citus's name of a shard.
WORK = re.compile(rb"FETCH \d|\.(orders|lineitem)_\d")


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
        # In seconds, before each piece of work.
        self.delay = 0.0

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
                for route in (near, far, self._hold_back), (far, near, self._count_bytes):
                    threading.Thread(target=self._pass_on, args=route, daemon=True).start()

    def _hold_back(self, data: bytes) -> None:
        if self.delay and WORK.search(data):
            time.sleep(self.delay)

    def _count_bytes(self, data: bytes) -> None:
        with self._lock:
            self.bytes_from_shard += len(data)

    def _pass_on(
        self, source: socket.socket, target: socket.socket, inspect: Callable[[bytes], None]
    ) -> None:
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 18):
                inspect(data)
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)
