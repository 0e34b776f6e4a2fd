"""The program for Linux: the ordinary release build, pointed at libraries that travel with it."""

from __future__ import annotations

import re
import shutil
from pathlib import Path

import wheels
from tools import TARGET, only, run

TRIPLE = "x86_64-unknown-linux-gnu"
# Every Linux with a desktop has these.
OF_LINUX = re.compile(r"lib(c|dl|gcc_s|m|pthread|stdc\+\+|z)\.so\.\d")


def fill(folder: Path) -> None:
    source, program, libraries = wheels.unpacked("linux"), folder / "meshplan", folder / "lib"
    run("cargo", "build", "--release", "--locked")
    run("strip", "-o", program, TARGET / "release" / "meshplan")
    libraries.mkdir()
    for library in source.glob("*.libs/*"):
        shutil.copyfile(library, libraries / library.name)
    for needed in run("patchelf", "--print-needed", program).split():
        if (name := needed.partition(".")[0]) in ("libgdal", "libproj"):
            run("patchelf", "--replace-needed", needed, only(libraries, f"{name}-*").name, program)
    # Unlike the newer RUNPATH, this wins over LD_LIBRARY_PATH, and holds for the libraries' own needs too.
    run("patchelf", "--force-rpath", "--set-rpath", "$ORIGIN/lib", program)
    _refuse_unless_whole(program)
    wheels.copy_data(source / "pyogrio", folder)


def _refuse_unless_whole(program: Path) -> None:
    found = run("sh", "-c", 'ldd -r "$0" 2>&1', program)
    outside = [name for name, path in re.findall(r"(\S+) => (.+)", found) if not path.startswith(str(program.parent))]
    missing = [name for name in outside if not OF_LINUX.fullmatch(name)] + re.findall(r"undefined symbol: (\S+)", found)
    if missing:
        raise SystemExit(f"The bundle lacks {', '.join(missing)}.")
