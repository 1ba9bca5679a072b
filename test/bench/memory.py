"""The peak of a backend's private memory, from /proc."""

import threading
from contextlib import suppress
from pathlib import Path

from harness.sql import Connection
from timing import timed

SAMPLE_EVERY = 0.002


def status(pid: int | str) -> dict[str, int]:
    """A process's sizes in bytes; none if it has ended."""
    with suppress(OSError):
        lines = [line.split() for line in Path(f"/proc/{pid}/status").read_text().splitlines()]
        return {line[0][:-1]: int(line[1]) * 1024 for line in lines if line[-1] == "kB"}
    return {}


def run_watched(connection: Connection, sql: str) -> tuple[float, int]:
    """The statement's seconds, and the growth of its backend and parallel workers.

    The connection must be new: a used backend would reuse memory that it has freed.
    """
    backend = connection.info.backend_pid
    postmaster = Path(f"/proc/{backend}/stat").read_text().rpartition(")")[2].split()[1]
    children = Path(f"/proc/{postmaster}/task/{postmaster}/children")
    others = set(children.read_text().split())
    before = peak = status(backend)["RssAnon"]
    finished = threading.Event()

    def sample() -> None:
        nonlocal peak
        while not finished.wait(SAMPLE_EVERY):
            workers = [pid for pid in children.read_text().split() if pid not in others]
            pids = [str(backend), *filter(is_parallel_worker, workers)]
            peak = max(peak, sum(status(pid).get("RssAnon", 0) for pid in pids))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        seconds = timed(connection, sql)
    finally:
        finished.set()
        sampler.join()
    # The kernel's high-water mark catches a peak between samples, but counts shared pages too.
    after = status(backend)
    marked = after["VmHWM"] - after["RssShmem"] - after["RssFile"]
    return seconds, max(peak, marked) - before


def is_parallel_worker(pid: str) -> bool:
    with suppress(OSError):
        return b"parallel worker" in Path(f"/proc/{pid}/cmdline").read_bytes()
    return False
