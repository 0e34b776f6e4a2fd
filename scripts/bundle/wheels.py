"""GDAL and PROJ, ready built, from the Python wheels that ship them. Building them would take an hour."""

from __future__ import annotations

import hashlib
import shutil
import sys
import zipfile
from pathlib import Path

from tools import HERE, WORK, emptied, run

PLATFORMS = {"linux": "manylinux_2_28_x86_64", "windows": "win_amd64"}
# It only picks the wheels: no Python goes into a bundle.
PYTHON_VERSION = "3.13"
# The small ones of Debian's datum grids, for the old national systems of Germany, France and New Zealand.
GRIDS = ("BETA2007.gsb", "ntf_r93.gsb", "nzgd2kgrid0005.gsb")


def unpacked(system: str) -> Path:
    """One folder with all of the system's wheels in it."""
    pins = HERE / f"wheels-{system}.txt"
    folder = WORK / f"{system}-{hashlib.sha256(pins.read_bytes()).hexdigest()[:8]}"
    if not folder.exists():
        partial = emptied(WORK / "download")
        wanted = ["--only-binary=:all:", f"--platform={PLATFORMS[system]}", f"--python-version={PYTHON_VERSION}"]
        run(
            sys.executable, "-m", "pip", "download", "--no-deps", "--require-hashes", *wanted, "-r", pins, "-d", partial
        )
        for wheel in list(partial.glob("*.whl")):
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(partial)
            wheel.unlink()
        partial.rename(folder)
    return folder


def copy_data(package: Path, program_folder: Path) -> None:
    """To where `src/gis/bundle.rs` looks for it."""
    of_the_build = shutil.ignore_patterns("*.cmake", "vcpkg*", "usage")
    for name in ("gdal", "proj"):
        shutil.copytree(package / f"{name}_data", program_folder / "share" / name, ignore=of_the_build)
    for grid in GRIDS:
        shutil.copyfile(Path("/usr/share/proj") / grid, program_folder / "share" / "proj" / grid)
    shutil.copyfile(HERE / "gdalrc", program_folder / "share" / "gdalrc")
