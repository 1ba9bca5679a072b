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

BASELINE_SECONDS = 2
BASELINE_BYTES = 8 << 30
ALGORITHMS: dict[str, tuple[str, str, list[dict[str, float]]]] = {
    "HyFD": ("fd", "HyFD", [{"threads": 1}, {"threads": 2}]),
    "TANE": ("afd", "Tane", [{"error": 0.0}]),
    "FUN": ("fd", "FUN", [{}]),
    "FastFDs": ("fd", "FastFDs", [{"threads": 2}]),
}


@dataclass
class Request:
    csv: str
    wants_answer: bool


@dataclass
class Reply:
    load_seconds: float
    # For each of the algorithm's settings. The memory and the answer are those of the first.
    mine_seconds: list[float]
    peak_bytes: int = 0
    answer: Answer | None = None


def mine(miner: Any, settings: list[dict[str, float]], request: Request, limited: bool) -> Reply:
    before = status("self")["VmRSS"]
    # Python cannot interrupt the C++ code, so the alarm ends the process.
    signal.alarm(BASELINE_SECONDS if limited else 0)
    start = time.perf_counter()
    miner.load_data(table=(request.csv, ",", True))
    reply = Reply(time.perf_counter() - start, [])
    for options in settings:
        start = time.perf_counter()
        miner.execute(**options)
        reply.mine_seconds.append(time.perf_counter() - start)
        signal.alarm(0)
        if options is settings[0]:
            reply.peak_bytes = status("self")["VmHWM"] - before
            if request.wants_answer:
                reply.answer = {encode(fd.lhs_indices, fd.rhs_index) for fd in miner.get_fds()}
    return reply


def serve(algorithm: str) -> None:
    family, name, settings = ALGORITHMS[algorithm]
    make = getattr(getattr(importlib.import_module("desbordante"), family).algorithms, name)
    limited = algorithm != "HyFD"
    if limited:
        resource.setrlimit(resource.RLIMIT_AS, (BASELINE_BYTES, BASELINE_BYTES))
    while True:
        reply = mine(make(), settings, pickle.load(sys.stdin.buffer), limited)
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()
