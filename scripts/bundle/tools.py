"""Where things are, and running other programs."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
WORK = TARGET / "bundle"


def run(*command: str | Path, env: dict[str, str] | None = None) -> str:
    """From the project's folder, with `env` added. Gives what it printed."""
    whole = {**os.environ, **(env or {})}
    return subprocess.run(command, cwd=ROOT, env=whole, check=True, stdout=subprocess.PIPE, text=True).stdout


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def only(folder: Path, pattern: str) -> Path:
    (found,) = folder.glob(pattern)
    return found
