"""Headless QGIS, and a plan of the Helsinki sample to open in it."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"

import qgis.utils  # noqa: E402
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsProject  # noqa: E402
from qgis.gui import QgsLayerTreeView, QgsMapCanvas, QgsMessageBar  # noqa: E402
from qgis.PyQt.QtWidgets import QMainWindow, QMenu  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
# A zip with the program in it, to test in place of the plugin and the program that are built here.
BUNDLE = os.environ.get("MESHPLAN_BUNDLE")


@pytest.fixture(scope="session", autouse=True)
def application(tmp_path_factory):
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(tmp_path_factory.mktemp("qgis"))
    application = QgsApplication([], True)
    application.initQgis()
    return application


@pytest.fixture(autouse=True)
def errors_in_slots(monkeypatch):
    """PyQt would abort the run on one."""
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda _type, error, _traceback: errors.append(error))
    yield
    if errors:
        raise errors[0]


@pytest.fixture(scope="session")
def binary(request):
    if BUNDLE:
        request.getfixturevalue("processing")
        from meshplan_qgis.location import find_program

        return Path(find_program())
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


class Log(QgsProcessingFeedback):
    def __init__(self, at_stage=None):
        """`at_stage` gives something to do, with this log, when a stage begins."""
        super().__init__()
        self.stages, self.notes, self.warnings, self.errors, self.at_stage = [], [], [], [], at_stage or {}

    def setProgressText(self, text):
        self.stages.append(text)
        self.at_stage.get(text, id)(self)

    def pushInfo(self, text):
        self.notes.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatalError=False):
        self.errors.append(text)


class Window:
    """As much of QGIS's window as the plugin and Processing's dialogs ask for, made of QGIS's own widgets."""

    def __init__(self):
        window, canvas, bar, menu = QMainWindow(), QgsMapCanvas(), QgsMessageBar(), QMenu()
        self.mainWindow, self.mapCanvas = lambda: window, lambda: canvas
        self.messageBar, self.pluginMenu = lambda: bar, lambda: menu
        tree = QgsLayerTreeView()
        self.layerTreeView = lambda: tree
        self.activeLayer = self.browserModel = lambda: None


@pytest.fixture(scope="session")
def processing(tmp_path_factory):
    """With the plugin installed from its zip."""
    plugins = tmp_path_factory.mktemp("Päivi plugins")
    if not BUNDLE:
        subprocess.run(["make", "-C", ROOT, "plugin", f"DIST={plugins}"], check=True)
    zipfile.ZipFile(BUNDLE or plugins / "meshplan_qgis.zip").extractall(plugins)
    own = Path(QgsApplication.pkgDataPath()) / "python"
    sys.path += [str(own), str(own / "plugins"), str(plugins)]
    qgis.utils.iface = Window()
    import processing

    processing.core.ProcessingConfig.ProcessingConfig.initialize()
    qgis.utils.plugin_paths = [str(plugins)]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("meshplan_qgis") and qgis.utils.startPlugin("meshplan_qgis")
    yield processing
    qgis.utils.plugins["meshplan_qgis"].unload()


@pytest.fixture
def run(processing, binary, helsinki, tmp_path):
    """Runs an algorithm in an empty project. Plan mesh has Helsinki's layers and little time, unless told otherwise."""
    processing.core.ProcessingConfig.ProcessingConfig.setSettingValue("MESHPLAN_PROGRAM", "" if BUNDLE else str(binary))

    def run(algorithm, log=None, **values):
        if algorithm == "plan":
            files = {"SITES": "street_lamps", "GATEWAYS": "gateways", "DEMAND": "stops"}
            layers = {name: str(helsinki / f"{file}.geojson") for name, file in files.items()}
            values = {**layers, "OUTPUT": str(tmp_path / "Töölö plan"), "TIME_LIMIT": 0.2, **values}
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        return processing.run(f"meshplan:{algorithm}", values, feedback=log or Log(), context=context)

    yield run
    QgsProject.instance().clear()
