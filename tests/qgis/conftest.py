"""Headless QGIS, and a plan of the Helsinki sample to open in it."""

import os
import subprocess
from pathlib import Path

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from qgis.core import QgsApplication  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session", autouse=True)
def application(tmp_path_factory):
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(tmp_path_factory.mktemp("qgis"))
    application = QgsApplication([], True)
    application.initQgis()
    return application


@pytest.fixture(scope="session")
def binary():
    return Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "checked" / "meshplan"


@pytest.fixture(scope="session")
def helsinki():
    return ROOT / "data" / "helsinki"


@pytest.fixture(scope="session")
def plan(binary, tmp_path_factory):
    """The plan's folder, moved from where it was written."""
    folder = tmp_path_factory.mktemp("plans")
    command = [binary, "plan", ROOT / "examples" / "helsinki.toml", "--algorithm", "ilsearch"]
    subprocess.run([*command, "--out", folder / "written"], check=True)
    return (folder / "written").rename(folder / "moved")
