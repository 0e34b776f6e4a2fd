"""Which meshplan program to run, and in what environment."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QProcessEnvironment

PROGRAM_SETTING = "MESHPLAN_PROGRAM"
HOW_TO_GET_IT = (
    "Install it with the plugin's zip for this system, whose name has windows or linux in it. A program that is "
    "installed apart can be named under Settings > Options > Processing > Providers > meshplan."
)
BUNDLE = Path(__file__).resolve().parent / "bin"
OWN_NAME = {"win32": "meshplan.exe", "linux": "meshplan"}.get(sys.platform)
# All that the bundled program is told. QGIS's other variables point to its own libraries and data.
PASSED_ON = ("SYSTEMROOT", "SYSTEMDRIVE", "WINDIR", "TEMP", "TMP", "TMPDIR", "USERPROFILE", "HOME")


def find_program() -> str:
    """The one that is named in the options, or else the plugin's own, or else one that is installed."""
    if named := ProcessingConfig.getSetting(PROGRAM_SETTING):
        found, cause = shutil.which(str(named)), f"The meshplan program is not at {named}."
    else:
        # A QGIS started from the desktop seldom has Cargo's folder on its PATH.
        found = _bundled() or shutil.which("meshplan") or shutil.which("meshplan", path=Path.home() / ".cargo" / "bin")
        cause = _why_not_bundled()
    if not found:
        raise QgsProcessingException(f"{cause} {HOW_TO_GET_IT}")
    return found


def _bundled() -> str | None:
    if not OWN_NAME or not (program := BUNDLE / OWN_NAME).is_file():
        return None
    # "Install from ZIP" drops the files' permissions.
    if not os.access(program, os.X_OK):
        try:
            program.chmod(0o755)
        except OSError as cause:
            raise QgsProcessingException(f"{program} cannot be made executable: {cause}. {HOW_TO_GET_IT}") from cause
    return str(program)


def _why_not_bundled() -> str:
    if (BUNDLE / "meshplan").is_file() or OWN_NAME != "meshplan.exe" and (BUNDLE / "meshplan.exe").is_file():
        return f"This plugin holds the program for {'Linux' if (BUNDLE / 'meshplan').is_file() else 'Windows'}."
    if BUNDLE.is_dir():
        return f"The meshplan program is gone from {BUNDLE}. A virus scanner may have removed it."
    return "The meshplan program was not found."


def environment_for(program: str) -> QProcessEnvironment:
    """One that is installed apart may need QGIS's libraries, and gets it all."""
    environment: QProcessEnvironment = QProcessEnvironment.systemEnvironment()
    if (Path(program).resolve().parent / "share" / "gdalrc").is_file():
        for name in environment.keys():  # noqa: SIM118
            if name.upper() not in PASSED_ON:
                environment.remove(name)
        # Qt puts its own PATH back if there is none, and all variables if none is left.
        environment.insert("PATH", str(Path(program).parent))
    return environment
