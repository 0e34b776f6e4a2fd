"""The two bundles, unpacked. The one for Windows runs under Wine."""

import os
import shlex
import subprocess
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DIST = ROOT / os.environ.get("MESHPLAN_DIST", "dist")
HELSINKI = ROOT / "data" / "helsinki"


@dataclass
class Bundle:
    system: str
    folder: Path
    # Runs the program with its arguments.
    script: Path

    def run(self, *arguments, status=0, env=(), cwd=None):
        command, whole = [self.script, *arguments], {**os.environ, **dict(env)}
        done = subprocess.run(command, capture_output=True, encoding="utf-8", env=whole, cwd=cwd, timeout=120)
        assert done.returncode == status, done.stderr + done.stdout
        return done.stderr + done.stdout

    def spelt(self, path):
        return f"Z:{path}".replace("/", "\\") if self.system == "windows" else str(path)


def zip_of(system):
    return DIST / f"meshplan_qgis-{system}-x86_64.zip"


def unpacked(system, folders, launcher):
    folder = folders.mktemp(system) / "Päivi 計画"
    zipfile.ZipFile(zip_of(system)).extractall(folder)
    (program,) = folder.glob("meshplan_qgis/bin/meshplan*")
    program.chmod(zipfile.ZipFile(zip_of(system)).getinfo(str(program.relative_to(folder))).external_attr >> 16)
    script = folder.with_name("run")
    script.write_text(f'#!/bin/sh\nexec {launcher} {shlex.quote(str(program))} "$@"\n')
    script.chmod(0o755)
    return Bundle(system, folder / "meshplan_qgis", script)


def mingw(source, output, *options):
    subprocess.run(["x86_64-w64-mingw32-gcc-posix", HERE / source, "-o", output, *options], check=True)


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    """Its folder. It is told to use the bundle's C++ runtime, and not its own."""
    prefix = tmp_path_factory.mktemp("wine")
    overrides = "mscoree,mshtml=;vcruntime140,vcruntime140_1=n"
    os.environ.update(WINEPREFIX=str(prefix), WINEDEBUG="-all", WINEDLLOVERRIDES=overrides, LC_ALL="C.UTF-8")
    os.environ.pop("DISPLAY", None)
    # Its services keep open any pipe that they inherit, and start anew whenever no program is left running.
    apart = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineboot", "--init"], check=True, **apart)
    subprocess.run(["wineserver", "--wait"], check=True)
    idle = subprocess.Popen(["wine", "cmd"], stdin=subprocess.PIPE, **apart)
    subprocess.run(["wine", "cmd", "/c", "exit"], check=True, **apart)
    if not (lacking := prefix / "drive_c/windows/system32/bcryptprimitives.dll").exists():
        mingw("bcryptprimitives.c", lacking, "-shared", "-ladvapi32")
    yield prefix
    idle.communicate()
    subprocess.run(["wineserver", "--kill"], check=False)


@pytest.fixture(scope="session")
def windows(wine, tmp_path_factory):
    return unpacked("windows", tmp_path_factory, "wine")


@pytest.fixture(scope="session")
def linux(tmp_path_factory):
    return unpacked("linux", tmp_path_factory, "")


@pytest.fixture(params=["linux", "windows"])
def bundle(request):
    return request.getfixturevalue(request.param)
