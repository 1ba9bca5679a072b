"""What the real apt would install, in a private root where the server has a pending update."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from harness import CHECKOUT

SERVER = "postgresql-15"
HEADERS = "postgresql-server-dev-15"


def stanza(package, version, *fields):
    common = ("Source: postgresql-15", "Architecture: all", "Maintainer: -", "Description: -")
    return "\n".join((f"Package: {package}", f"Version: {version}", *common, *fields)) + "\n\n"


def planned(installed, offered, wanted):
    with tempfile.TemporaryDirectory() as directory:
        root = Path(directory)
        for part in ("etc/apt/apt.conf.d", "var/lib/apt/lists", "var/cache/apt", "dpkg", "archive"):
            (root / part).mkdir(parents=True)
        (root / "dpkg/status").write_text(
            "".join(stanza(*package, "Status: install ok installed") for package in installed)
        )
        (root / "archive/Packages").write_text(
            "".join(stanza(*package, "Filename: absent.deb", "Size: 1") for package in offered)
        )
        (root / "etc/apt/sources.list").write_text(f"deb [trusted=yes] file:{root}/archive ./\n")
        (root / "apt.conf").write_text(f'Dir "{root}";\nDir::State::status "{root}/dpkg/status";\n')
        script = """
            source scripts/lib/common.sh && source scripts/lib/apt.sh
            apt-get -qq update
            mapfile -t arguments < <(install_arguments 15 "$@")
            apt-get --simulate "${arguments[@]}"
        """
        private = {"APT_CONFIG": f"{root}/apt.conf", "DPKG_ADMINDIR": f"{root}/dpkg", "LC_ALL": "C"}
        plan = subprocess.run(
            ["bash", "-c", script, "-", *wanted],
            cwd=CHECKOUT,
            env=os.environ | private,
            capture_output=True,
            text=True,
            check=True,
        ).stdout
    lines = [line for line in plan.splitlines() if line.startswith("Inst ")]
    return sorted((line.split()[1], line.partition("(")[2].split()[0]) for line in lines)


pytestmark = pytest.mark.skipif(not shutil.which("apt-get"), reason="apt is not installed")

NEWEST = ((SERVER, "15.2"), (HEADERS, "15.2"))


def test_headers_match_the_installed_server():
    offered = [*NEWEST, (SERVER, "15.1"), (HEADERS, "15.1")]
    assert planned([(SERVER, "15.1")], offered, [HEADERS]) == [(HEADERS, "15.1")]


def test_newer_headers_leave_the_server_alone():
    assert planned([(SERVER, "15.1")], NEWEST, [HEADERS]) == [(HEADERS, "15.2")]


def test_a_machine_without_a_server_gets_the_newest():
    offered = [*NEWEST, (SERVER, "15.1"), (HEADERS, "15.1")]
    assert planned([], offered, [SERVER, HEADERS]) == list(NEWEST)
