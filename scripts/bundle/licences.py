"""The notices that must travel with the program's parts."""

from __future__ import annotations

import json
import re
import shutil
from pathlib import Path

import tomllib
import wheels
from tools import HERE, ROOT, only, run

COMMON = Path("/usr/share/common-licenses")
NOTICE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
INTRODUCTION = """\
meshplan is offered under the MIT licence or the Apache License 2.0, as is the Rust standard library in it.
It travels with the parts below, each under its own terms, which are in the file of its name.
Most of those notices are Debian's for the same library, perhaps of another version.

The libraries are unchanged from these Python wheels, whose projects publish how they are built:
{wheels}
Each can be replaced by a file of the same name.
The EPSG dataset in share/proj is the property of IOGP, under https://epsg.org/terms-of-use.html.

"""


def write(system: str, triple: str, program_folder: Path, folder: Path) -> None:
    folder.mkdir()
    for name in ("LICENSE-MIT", "LICENSE-APACHE"):
        shutil.copyfile(ROOT / name, folder / f"meshplan {name}.txt")
    shutil.copyfile(ROOT / "data" / "regions" / "LICENSE", folder / "wireless-regdb.txt")
    (folder / "Rust crates and HiGHS.txt").write_text(_of_crates(triple), encoding="utf-8")
    pins = re.findall(r"^\S+==\S+", (HERE / f"wheels-{system}.txt").read_text(), re.MULTILINE)
    listed = _write_of_libraries(system, program_folder, folder)
    text = INTRODUCTION.format(wheels=", ".join(pins) + ".") + "\n".join(listed)
    (folder / "README.txt").write_text(text + "\n", encoding="utf-8")


def _write_of_libraries(system: str, program_folder: Path, folder: Path) -> list[str]:
    """Gives a line for each."""
    parts = tomllib.loads((HERE / "parts.toml").read_text())
    names = [path.name for pattern in ("*.dll", "*.exe", "lib/*") for path in program_folder.glob(pattern)]
    known = "|".join(["meshplan", *(part["files"] for part in parts.values() if "files" in part)])
    if unknown := [name for name in names if not re.match(known, name)]:
        raise SystemExit(f"{HERE / 'parts.toml'} has no licence for {', '.join(unknown)}.")
    lines = []
    for title, part in parts.items():
        patterns = [part[key] for key in ("files", "within") if key in part]
        if holders := sorted(name for name in names if re.match("|".join(patterns), name)):
            text = _notice(part["notice"], system)
            (folder / f"{title}.txt").write_text(text, encoding="utf-8")
            for common in re.findall(rf"{COMMON}/([\w.-]*\w)", text):
                shutil.copyfile(COMMON / common, folder / f"{common}.txt")
            lines.append(f"{title}: in {', '.join(holders)}. Source: {part['source']}")
    return lines


def _notice(where: str, system: str) -> str:
    if "*" in where:
        return only(wheels.unpacked(system), where).read_text(encoding="utf-8")
    return Path(where if "/" in where else f"/usr/share/doc/{where}/copyright").read_text(encoding="utf-8")


def _of_crates(triple: str) -> str:
    """Each text once, after the crates that share it."""
    tree = run("cargo", "tree", "--locked", f"--target={triple}", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={triple}"))
    holders: dict[str, list[str]] = {}
    for crate in metadata["packages"]:
        if (crate["name"], crate["version"]) in linked and crate["source"]:
            files = sorted(Path(crate["manifest_path"]).parent.rglob("*"))
            notices = [it for it in files if it.is_file() and NOTICE_NAME.match(it.name) and it.suffix != ".rs"]
            stated = f"Under {crate['license']}, by {', '.join(crate['authors']) or crate['repository']}."
            for text in [it.read_text(encoding="utf-8", errors="replace").strip() for it in notices] or [stated]:
                holders.setdefault(text, []).append(f"{crate['name']} {crate['version']} ({crate['license']})")
    return "".join(f"{'=' * 80}\n{', '.join(dict.fromkeys(names))}\n\n{text}\n\n" for text, names in holders.items())
