"""Writes the plugin's zip: alone, or with the program for one system."""

from __future__ import annotations

import argparse
import configparser
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

from tools import ROOT

PLUGIN = "meshplan_qgis"
# The plugin repository asks for these, and they are the publisher's to give.
ADDRESSES = ("email", "repository", "tracker", "homepage")


def write_addresses(metadata: Path, addresses: dict[str, str]) -> None:
    parser = configparser.ConfigParser(interpolation=None)
    parser.optionxform = str  # type: ignore[assignment, method-assign]
    parser.read(metadata, encoding="utf-8")
    # QGIS reads the file with interpolation, where a percent sign must be doubled.
    parser["general"].update({name: value.replace("%", "%%") for name, value in addresses.items() if value})
    with metadata.open("w", encoding="utf-8") as file:
        parser.write(file, space_around_delimiters=False)
    if missing := [name for name, value in addresses.items() if not value]:
        print(
            f"The zip installs, but the plugin repository wants its {', '.join(missing)} too. See docs/install.md.",
            file=sys.stderr,
        )


def add_program(system: str, plugin: Path) -> None:
    # The plugin alone needs none of what these import.
    import licences
    import linux
    import windows

    builder = {"linux": linux, "windows": windows}[system]
    (plugin / "bin").mkdir()
    builder.fill(plugin / "bin")
    licences.write(system, builder.TRIPLE, plugin / "bin", plugin / "licences")


def write_zip(plugin: Path, path: Path) -> None:
    """A failure leaves an earlier zip whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(filter(Path.is_file, plugin.rglob("*"))):
            archive.write(file, file.relative_to(plugin.parent))
    partial.replace(path)
    print(f"{path}: {path.stat().st_size / 1e6:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dist", type=Path, help="the folder to write it to")
    parser.add_argument("--system", choices=["linux", "windows"])
    for name in ADDRESSES:
        parser.add_argument(f"--{name}", default="")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        plugin = Path(scratch).resolve() / PLUGIN
        shutil.copytree(ROOT / "qgis-plugin" / PLUGIN, plugin, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copytree(ROOT / "data" / "helsinki", plugin / "sample")
        write_addresses(plugin / "metadata.txt", {name: getattr(arguments, name) for name in ADDRESSES})
        if arguments.system:
            add_program(arguments.system, plugin)
        ending = f"-{arguments.system}-x86_64" if arguments.system else ""
        write_zip(plugin, arguments.dist / f"{PLUGIN}{ending}.zip")


if __name__ == "__main__":
    main()
