"""The hardware and software of a run."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from harness.sql import Connection, value


def describe(connection: Connection) -> dict[str, str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    processor = model[1] if model else platform.machine()
    return {
        "Processor": f"{processor}, {len(os.sched_getaffinity(0))} cores",
        "Memory": f"{memory / 2**30:.0f} GiB",
        "System": platform.freedesktop_os_release()["PRETTY_NAME"],
        "PostgreSQL": value(connection, "SHOW server_version").split()[0],
        "Desbordante": version("desbordante"),
        "tpchgen-cli": version("tpchgen-cli"),
    }
