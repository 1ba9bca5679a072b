"""Checks the source archive and the metadata in it."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

import pytest
from harness import CHECKOUT

META = json.loads((CHECKOUT / "META.json").read_text())
VERSION = META["version"]
RELEASE = f"infine-{VERSION}"

# Databases were made by these scripts, so a change belongs in an update script.
RELEASED_SCRIPTS = {
    "infine--0.1.0.sql": "6f906f79c85e78808cec8697843c707e65dbba9aae14652e1ce8d7807c91d108",
    "infine--0.1.0--0.2.0.sql": "205a7192d9be25fceb9025a32b09d178533d90a0428c1c9758b5f72936406a2b",
}

# From the PGXN Meta Spec 1.0.0.
REQUIRED_KEYS = {"abstract", "license", "maintainer", "meta-spec", "name", "provides", "version"}
OPTIONAL_KEYS = {
    "description",
    "generated_by",
    "no_index",
    "prereqs",
    "release_status",
    "resources",
    "tags",
}


def make_archive(sources: Path, build: Path) -> Path:
    command = [sources / "scripts/package.sh", "dist", build]
    return Path(subprocess.check_output(command, text=True).strip())


class TestMetadata:
    def test_follows_the_pgxn_specification(self) -> None:
        assert META.keys() - OPTIONAL_KEYS == REQUIRED_KEYS
        assert META["meta-spec"]["version"] == "1.0.0"
        assert re.search(r"^\d+\.\d+\.\d+$", VERSION)

    def test_versions_agree(self) -> None:
        extension = META["provides"]["infine"]
        assert extension["version"] == VERSION
        assert extension["file"].endswith(f"--{VERSION}.sql")
        assert f"default_version = '{VERSION}'" in (CHECKOUT / "infine.control").read_text()
        changelog = (CHECKOUT / "debian/changelog").read_text()
        assert re.search(rf"\Ainfine \({re.escape(VERSION)}-\d+\)", changelog)

    def test_released_scripts_never_change(self) -> None:
        for name, checksum in RELEASED_SCRIPTS.items():
            script = (CHECKOUT / "sql" / name).read_bytes()
            assert hashlib.sha256(script).hexdigest() == checksum, name

    def test_supported_servers_agree(self) -> None:
        majors = [int(major) for major in (CHECKOUT / "debian/pgversions").read_text().split()]
        assert (
            META["prereqs"]["runtime"]["requires"]["PostgreSQL"]
            == f">= {min(majors)}.0.0, < {max(majors) + 1}.0.0"
        )


class TestArchive:
    @pytest.fixture(autouse=True)
    def prepare(self, tmp_path: Path) -> None:
        self.scratch = tmp_path
        self.archive = make_archive(CHECKOUT, self.scratch)
        with tarfile.open(self.archive) as archive:
            self.names = set(archive.getnames())

    def test_has_the_sources(self) -> None:
        extension = META["provides"]["infine"]
        wanted = {"META.json", "Makefile", "infine.control", "debian/rules"}
        wanted |= {extension["file"], extension["docfile"]}
        wanted |= {f"sql/{name}" for name in RELEASED_SCRIPTS}
        for pattern in (
            "src/**/*.cpp",
            "src/**/*.[ch]",
            "make/**/*.*",
            "sql/*.sql",
            "expected/*.out",
        ):
            wanted |= {str(path.relative_to(CHECKOUT)) for path in CHECKOUT.glob(pattern)}
        assert {f"{RELEASE}/{name}" for name in wanted} - self.names == set()

    def test_has_one_directory_and_nothing_built(self) -> None:
        assert self.archive.name == f"{RELEASE}.tar.gz"
        assert {name.split("/")[0] for name in self.names} == {RELEASE}
        built = re.compile(r"/\.git|/build/|\.(o|so|pyc)$")
        assert [name for name in self.names if built.search(name)] == []

    def test_makes_itself_again_without_git(self) -> None:
        subprocess.run(["tar", "-C", self.scratch, "-xf", self.archive], check=True)
        again = make_archive(self.scratch / RELEASE, self.scratch / "again")
        assert again.read_bytes() == self.archive.read_bytes()


class TestServerDependency:
    """Runs the rule that writes the package's control file, with stand-ins for Debian's helpers."""

    @pytest.fixture(autouse=True)
    def prepare(self, tmp_path: Path) -> None:
        self.scratch = tmp_path
        shutil.copytree(CHECKOUT / "debian", self.scratch / "debian")

    def write_program(self, path: str, body: str) -> None:
        program = self.scratch / path
        program.parent.mkdir(parents=True, exist_ok=True)
        program.write_text(f"#!/bin/sh\n{body}\n")
        program.chmod(0o755)

    def build_against(self, version: str) -> subprocess.CompletedProcess[str]:
        (self.scratch / "pg_config.h").write_text(f'#define PG_VERSION "{version}"\n')
        self.write_program("15/bin/pg_config", f"echo {self.scratch}")
        self.write_program("bin/pg_buildext", "echo 15")
        self.write_program(
            "bin/dh_gencontrol", 'exec dpkg-gencontrol -O "-p${1#--package=}" -Pdebian "$3"'
        )
        rules = re.sub(r"(?m)^include .*", "", (CHECKOUT / "debian/rules").read_text())
        return subprocess.run(
            ["make", "--silent", "--file=-", "override_dh_gencontrol"],
            input=rules.replace("/usr/lib/postgresql", str(self.scratch)),
            cwd=self.scratch,
            env={"PATH": f"{self.scratch}/bin:{os.environ['PATH']}"},
            capture_output=True,
            text=True,
        )

    @pytest.mark.skipif(not shutil.which("dpkg-gencontrol"), reason="dpkg-dev is not installed")
    def test_is_at_least_the_version_of_the_headers(self) -> None:
        for headers, oldest in (
            ("15.20 (Debian 15.20-0+deb12u1)", "15.20"),
            ("15.4", "15.4"),
            ("15beta2 (Ubuntu 15~beta2-1.pgdg22.04+1)", "15~beta2"),
        ):
            done = self.build_against(headers)
            assert f"\nDepends: postgresql-15 (>= {oldest})\n" in done.stdout, done.stderr

    def test_an_unknown_version_fails_the_build(self) -> None:
        done = self.build_against("15devel")
        assert done.returncode != 0
        assert "names no released version" in done.stderr

    def test_holds_for_every_major_version(self) -> None:
        template = (CHECKOUT / "debian/control.in").read_text()
        control = (CHECKOUT / "debian/control").read_text()
        assert template.replace("PGVERSION", "15") == control


class TestLayers:
    def faults_with(self, path: str, text: str) -> str:
        with tempfile.TemporaryDirectory() as copy:
            subprocess.run(["cp", "-r", CHECKOUT / "src", CHECKOUT / "docs", copy], check=True)
            (Path(copy) / path).write_text(text)
            command = [CHECKOUT / "scripts/check-layers.sh", copy]
            done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode != 0) == bool(done.stdout)
        return done.stdout

    def test_a_downward_include_passes(self) -> None:
        include = '#include "core/model/plan.h"\n'
        assert self.faults_with("src/core/search/new.h", include) == ""

    def test_an_upward_include_fails(self) -> None:
        include = '#include "core/search/miner.h"\n'
        assert "not below core/model" in self.faults_with("src/core/model/new.h", include)

    def test_a_loose_file_fails(self) -> None:
        assert "in no layer" in self.faults_with("src/pg/loose.h", "#pragma once\n")
