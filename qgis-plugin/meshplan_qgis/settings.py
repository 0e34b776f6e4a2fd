"""The program's own list of settings, from which the dialogs are built."""

from __future__ import annotations

import json
from dataclasses import dataclass, fields
from functools import lru_cache
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from . import program
from .location import find_program

READING_GROUP = "Reading layers"
LAYER_TYPES = ("layer", "polygons")


@dataclass(frozen=True)
class Setting:
    name: str
    label: str
    help: str
    group: str
    type: str
    repeats: bool
    choices: list[str]
    range: list[float] | None
    default: str | None
    # The layer that it is an option of, or names a field of.
    layer: str | None
    # As a project file gives them.
    values: list[str]

    @property
    def option(self) -> str | None:
        """What it is called after a file's name, if it can stand there."""
        return self.name[len(self.layer) + 1 :] if self.layer and self.group == READING_GROUP else None


def of_project(project: Path | None) -> dict[str, Setting]:
    outcome = program.run(["settings", *(["--", str(project)] if project else [])], QgsProcessingFeedback())
    try:
        entries = json.loads(outcome.output if outcome else "")
        return {it["name"]: Setting(**{field.name: it[field.name] for field in fields(Setting)}) for it in entries}
    except (ValueError, KeyError, TypeError) as cause:
        raise QgsProcessingException(f"{find_program()} does not list its settings. Update it.") from cause


@lru_cache(maxsize=1)
def _of_program(_path: str, _changed_ns: int) -> dict[str, Setting]:
    return of_project(None)


def all_settings() -> dict[str, Setting]:
    path = find_program()
    return _of_program(path, Path(path).stat().st_mtime_ns)
