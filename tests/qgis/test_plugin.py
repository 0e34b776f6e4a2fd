"""The plugin, installed from its zip."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import qgis.utils
from conftest import ROOT
from qgis.core import (
    QgsApplication,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)


class Log(QgsProcessingFeedback):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.stages, self.warnings, self.errors, self.cancel_at = [], [], [], cancel_at

    def setProgressText(self, text):
        self.stages.append(text)
        if text == self.cancel_at:
            self.cancel()

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatalError=False):
        self.errors.append(text)


@pytest.fixture(scope="module")
def processing(tmp_path_factory):
    plugins = tmp_path_factory.mktemp("plugins")
    subprocess.run(["make", "-C", ROOT, "plugin", f"DIST={plugins}"], check=True)
    zipfile.ZipFile(plugins / "meshplan_qgis.zip").extractall(plugins)
    sys.path += [str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"), str(plugins)]
    import processing

    qgis.utils.plugin_paths = [str(plugins)]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("meshplan_qgis") and qgis.utils.startProcessingPlugin("meshplan_qgis")
    yield processing
    qgis.utils.plugins["meshplan_qgis"].unload()


@pytest.fixture
def run(processing, binary, helsinki, tmp_path):
    processing.core.ProcessingConfig.ProcessingConfig.setSettingValue("MESHPLAN_PROGRAM", str(binary))
    QgsProject.instance().clear()

    def run(algorithm, log=None, **values):
        if algorithm == "plan":
            files = {"SITES": "street_lamps", "GATEWAYS": "gateways", "DEMAND": "stops"}
            layers = {name: str(helsinki / f"{file}.geojson") for name, file in files.items()}
            values = {**layers, "OUTPUT": str(tmp_path / "Töölö plan"), "TIME_LIMIT": 0.2, **values}
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        return processing.run(f"meshplan:{algorithm}", values, feedback=log or Log(), context=context)

    return run


def test_plans_from_memory_filtered_and_selected_layers_and_checks_the_result(run, helsinki):
    project, log = QgsProject.instance(), Log()
    sites = QgsVectorLayer(str(helsinki / "street_lamps.geojson")).materialize(QgsFeatureRequest())
    gateways = QgsVectorLayer(str(helsinki / "gateways.geojson"))
    gateways.setSubsetString("amenity = 'library'")
    stops = project.addMapLayer(QgsVectorLayer(str(helsinki / "stops.geojson"), "stops"))
    stops.selectByIds(list(range(40)))
    values = {
        "SITES": sites,
        "GATEWAYS": gateways,
        "DEMAND": QgsProcessingFeatureSourceDefinition(stops.id(), True),
        "BUILDINGS": str(helsinki / "buildings.gpkg"),
        "SITES_ID_FIELD": "osm_id",
    }
    run("plan", **values)
    plan = Path(run("plan", log, **values)["OUTPUT"])

    assert json.loads((plan / "summary.json").read_text())["demand_points"] == 40
    assert "Improving the plan" in log.stages and any("taken as 20 m high" in text for text in log.warnings)
    (group,) = project.layerTreeRoot().findGroups()
    layers = {node.name(): node.layer() for node in group.findLayers()}
    assert [router["role"] for router in layers["Routers and gateways"].getFeatures()].count("gateway") == 5
    assert "Utilisation" in layers["Links"].styleManager().styles()
    assert len(list(plan.glob("inputs-*"))) == 1
    assert run("check", PLAN=str(plan))["VALID"]

    routers = layers["Routers and gateways"]
    first = next(routers.getFeatures("router_id = 'R1'"))
    routers.startEditing()
    routers.changeAttributeValue(first.id(), routers.fields().indexOf("parent_id"), "R1")
    assert routers.commitChanges()
    assert not run("check", log, PLAN=str(plan))["VALID"]
    assert "[connection] R1" in log.errors[0]


def test_the_radios_are_the_programs_default_and_saved_choices_keep_their_meaning(run):
    def settings(**values):
        return (Path(run("plan", **values)["OUTPUT"]) / "settings.toml").read_text()

    chosen = settings(COUNTRY="de", HEADROOM=25)
    assert all(line in chosen for line in ['profile = "wifi6-outdoor"', 'region = "de"', "headroom = 25"])
    saved = settings(PROFILE=0, REGION=3)
    assert 'profile = "wifi6"' in saved and 'region = "eu"' in saved


def test_errors_are_shown_as_worded_and_cancelling_keeps_the_earlier_plan(run):
    plan = Path(run("plan")["OUTPUT"])
    before = (plan / "summary.json").read_text()
    with pytest.raises(QgsProcessingException, match=r"(?s)is not a number.*What to do"):
        run("plan", DEMAND_FIELD="name")
    assert "REPORT" not in run("plan", Log(cancel_at="Improving the plan"), TIME_LIMIT=3600)
    assert (plan / "summary.json").read_text() == before
    assert run("check", PLAN=str(plan))["VALID"]


def test_a_missing_program_says_how_to_get_it(run, processing, tmp_path):
    (tmp_path / "not-a-program").touch()
    processing.core.ProcessingConfig.ProcessingConfig.setSettingValue(
        "MESHPLAN_PROGRAM", str(tmp_path / "not-a-program")
    )
    with pytest.raises(QgsProcessingException, match="Install it"):
        run("plan")


def test_every_option_is_a_flag_of_the_program(processing, binary):
    from meshplan_qgis.options import ADVANCED, COMMON

    flags = [f"--{option.flag}=1" for option in COMMON + ADVANCED if option.flag != "project"]
    assert subprocess.run([binary, "plan", *flags, "--help"], capture_output=True).returncode == 0
    assert subprocess.run([binary, "plan", "--no-such-flag=1", "--help"], capture_output=True).returncode == 2
