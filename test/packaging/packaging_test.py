"""Checks the source archive and the metadata in it."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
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


class Metadata(unittest.TestCase):
    def test_follows_the_pgxn_specification(self) -> None:
        self.assertEqual(META.keys() - OPTIONAL_KEYS, REQUIRED_KEYS)
        self.assertEqual(META["meta-spec"]["version"], "1.0.0")
        self.assertRegex(VERSION, r"^\d+\.\d+\.\d+$")

    def test_versions_agree(self) -> None:
        extension = META["provides"]["infine"]
        self.assertEqual(extension["version"], VERSION)
        self.assertTrue(extension["file"].endswith(f"--{VERSION}.sql"))
        self.assertIn(f"default_version = '{VERSION}'", (CHECKOUT / "infine.control").read_text())
        changelog = (CHECKOUT / "debian/changelog").read_text()
        self.assertRegex(changelog, rf"\Ainfine \({re.escape(VERSION)}-\d+\)")

    def test_released_scripts_never_change(self) -> None:
        for name, checksum in RELEASED_SCRIPTS.items():
            script = (CHECKOUT / "sql" / name).read_bytes()
            self.assertEqual(hashlib.sha256(script).hexdigest(), checksum, name)

    def test_supported_servers_agree(self) -> None:
        majors = [int(major) for major in (CHECKOUT / "debian/pgversions").read_text().split()]
        self.assertEqual(
            META["prereqs"]["runtime"]["requires"]["PostgreSQL"],
            f">= {min(majors)}.0.0, < {max(majors) + 1}.0.0",
        )


class Archive(unittest.TestCase):
    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.scratch = Path(directory.name)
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
        self.assertEqual({f"{RELEASE}/{name}" for name in wanted} - self.names, set())

    def test_has_one_directory_and_nothing_built(self) -> None:
        self.assertEqual(self.archive.name, f"{RELEASE}.tar.gz")
        self.assertEqual({name.split("/")[0] for name in self.names}, {RELEASE})
        built = re.compile(r"/\.git|/build/|\.(o|so|pyc)$")
        self.assertEqual([name for name in self.names if built.search(name)], [])

    def test_makes_itself_again_without_git(self) -> None:
        subprocess.run(["tar", "-C", self.scratch, "-xf", self.archive], check=True)
        again = make_archive(self.scratch / RELEASE, self.scratch / "again")
        self.assertEqual(again.read_bytes(), self.archive.read_bytes())


class ServerDependency(unittest.TestCase):
    """Runs the rule that writes the package's control file, with stand-ins for Debian's helpers."""

    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.scratch = Path(directory.name)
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

    @unittest.skipUnless(shutil.which("dpkg-gencontrol"), "dpkg-dev is not installed")
    def test_is_at_least_the_version_of_the_headers(self) -> None:
        for headers, oldest in (
            ("15.20 (Debian 15.20-0+deb12u1)", "15.20"),
            ("15.4", "15.4"),
            ("15beta2 (Ubuntu 15~beta2-1.pgdg22.04+1)", "15~beta2"),
        ):
            done = self.build_against(headers)
            self.assertIn(f"\nDepends: postgresql-15 (>= {oldest})\n", done.stdout, done.stderr)

    def test_an_unknown_version_fails_the_build(self) -> None:
        done = self.build_against("15devel")
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("names no released version", done.stderr)

    def test_holds_for_every_major_version(self) -> None:
        template = (CHECKOUT / "debian/control.in").read_text()
        control = (CHECKOUT / "debian/control").read_text()
        self.assertEqual(template.replace("PGVERSION", "15"), control)


class Layers(unittest.TestCase):
    def faults_with(self, path: str, text: str) -> str:
        with tempfile.TemporaryDirectory() as copy:
            subprocess.run(["cp", "-r", CHECKOUT / "src", CHECKOUT / "docs", copy], check=True)
            (Path(copy) / path).write_text(text)
            command = [CHECKOUT / "scripts/check-layers.sh", copy]
            done = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual(done.returncode != 0, bool(done.stdout))
        return done.stdout

    def test_a_downward_include_passes(self) -> None:
        include = '#include "core/model/plan.h"\n'
        self.assertEqual(self.faults_with("src/core/search/new.h", include), "")

    def test_an_upward_include_fails(self) -> None:
        include = '#include "core/search/miner.h"\n'
        self.assertIn("not below core/model", self.faults_with("src/core/model/new.h", include))

    def test_a_loose_file_fails(self) -> None:
        self.assertIn("in no layer", self.faults_with("src/pg/loose.h", "#pragma once\n"))


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"{result.testsRun - failed} passed, {failed} failed")
    raise SystemExit(failed > 0)
