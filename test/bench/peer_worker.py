"""Runs one of Desbordante's algorithms, once for each Request that arrives on standard input."""

import importlib
import pickle
import resource
import signal
import sys
import time
from dataclasses import dataclass
from typing import Any

from answers import Answer, encode
from memory import status
from schedule import ONCE_ABOVE

BASELINE_SECONDS = 2
BASELINE_BYTES = 8 << 30
ALGORITHMS: dict[str, tuple[str, str, list[dict[str, float]]]] = {
    "HyFD": ("fd", "HyFD", [{"threads": 1}, {"threads": 2}]),
    "TANE": ("afd", "Tane", [{"error": 0.0}]),
    "Pyro": ("afd", "Pyro", [{"error": 0.01, "max_lhs": 3, "threads": 2}]),
    "FUN": ("fd", "FUN", [{}]),
    "FastFDs": ("fd", "FastFDs", [{"threads": 2}]),
}


@dataclass
class Request:
    csv: str
    wants_answer: bool
    # For the load and the first mining together.
    max_seconds: float = BASELINE_SECONDS


@dataclass
class Reply:
    load_seconds: float
    mine_seconds: float
    peak_bytes: int
    answer: Answer | None = None


def send(reply: Reply | None) -> None:
    pickle.dump(reply, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def mine(miner: Any, settings: list[dict[str, float]], request: Request) -> None:
    """Sends a Reply after each setting."""
    before = status("self")["VmRSS"]
    # Python cannot interrupt the C++ code, so a timer ends the process.
    signal.setitimer(signal.ITIMER_REAL, request.max_seconds)
    start = time.perf_counter()
    miner.load_data(table=(request.csv, ",", True))
    load_seconds = time.perf_counter() - start
    best = 0.0
    for options in settings:
        if best > ONCE_ABOVE:
            # Past the best time, this setting can no longer be the better one.
            signal.setitimer(signal.ITIMER_REAL, best)
        start = time.perf_counter()
        miner.execute(**options)
        seconds = time.perf_counter() - start
        signal.setitimer(signal.ITIMER_REAL, 0)
        reply = Reply(load_seconds, seconds, status("self")["VmHWM"] - before)
        if request.wants_answer and not best:
            reply.answer = {encode(fd.lhs_indices, fd.rhs_index) for fd in miner.get_fds()}
        best = min(best or seconds, seconds)
        send(reply)


def serve(algorithm: str) -> None:
    family, name, settings = ALGORITHMS[algorithm]
    make = getattr(getattr(importlib.import_module("desbordante"), family).algorithms, name)
    if algorithm not in ("HyFD", "Pyro"):
        resource.setrlimit(resource.RLIMIT_AS, (BASELINE_BYTES, BASELINE_BYTES))
    while True:
        mine(make(), settings, pickle.load(sys.stdin.buffer))
        # Only now is the miner freed, and the next contender has the cores to itself.
        send(None)
