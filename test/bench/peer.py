"""Desbordante in a process of its own, which stays warm between runs as a backend does."""

import pickle
import signal
import subprocess
import sys
from pathlib import Path
from typing import Self

from peer_worker import Reply, Request


class PeerFailed(Exception):
    pass


class PeerTimedOut(PeerFailed):
    pass


class Peer:
    def __init__(self, algorithm: str) -> None:
        self._algorithm = algorithm
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()

    def mine(self, request: Request) -> list[Reply]:
        """A reply for each of the algorithm's settings that finished."""
        # Started late, so that its imports compete with no other contender.
        self._process = process = self._process or subprocess.Popen(
            [sys.executable, "-Bc", f"import peer_worker; peer_worker.serve({self._algorithm!r})"],
            cwd=Path(__file__).parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert process.stdin and process.stdout
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        replies: list[Reply] = []
        try:
            while reply := pickle.load(process.stdout):
                replies.append(reply)
        except EOFError:
            timed_out = process.wait() == -signal.SIGALRM
            if not timed_out:
                raise PeerFailed("failed") from None
            if not replies:
                raise PeerTimedOut(f"> {request.max_seconds:g} s") from None
        return replies
