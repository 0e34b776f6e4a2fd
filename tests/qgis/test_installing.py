"""The zip, the program in it, and what differs on Windows."""

import configparser
import os
import subprocess
import zipfile
from pathlib import Path

import pytest
import qgis.utils
from conftest import ROOT, Log
from qgis.core import QgsProcessingException, QgsProject
from qgis.PyQt.QtWidgets import QApplication
from test_plugin import summary


def metadata(folder, *variables):
    subprocess.run(["make", "-C", ROOT, "plugin", f"DIST={folder}", *variables], check=True)
    parser, archive = configparser.ConfigParser(), zipfile.ZipFile(folder / "meshplan_qgis.zip")
    parser.read_string(archive.read("meshplan_qgis/metadata.txt").decode())
    assert {f"meshplan_qgis/{name}" for name in ("LICENSE", parser["general"]["icon"])} < set(archive.namelist())
    assert not [name for name in archive.namelist() if "__pycache__" in name]
    return parser["general"]


def test_the_metadata_suits_qgis_4_and_has_only_the_publishers_addresses(processing, tmp_path):
    from pyplugin_installer.version_compare import isCompatible

    plain = metadata(tmp_path)
    for version in ("3.22.0", "3.44.15", "4.2.1"):
        assert isCompatible(version, plain["qgisMinimumVersion"], plain["qgisMaximumVersion"])
    assert not {"email", "repository", "tracker", "homepage"} & set(plain)
    given = metadata(
        tmp_path,
        "CONTACT_EMAIL=gis@example.org",
        "REPOSITORY=https://example.org/a%20b",
        "TRACKER=https://example.org/t",
    )
    required = "name description version qgisMinimumVersion author email about tracker repository"
    assert all(given[name] for name in required.split()) and given["homepage"] == "https://example.org/a%20b"


@pytest.fixture
def bundle(run, processing, tmp_path, monkeypatch):
    """An empty folder in place of the plugin's own program, and no other program to be found."""
    from meshplan_qgis import location

    processing.core.ProcessingConfig.ProcessingConfig.setSettingValue("MESHPLAN_PROGRAM", "")
    (tmp_path / "bin" / "share").mkdir(parents=True)
    (tmp_path / "bin" / "share" / "gdalrc").touch()
    monkeypatch.setattr(location, "BUNDLE", tmp_path / "bin")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    return tmp_path / "bin"


def test_the_plugins_own_program_is_made_executable_and_gets_nothing_of_qgis(bundle, monkeypatch):
    from meshplan_qgis import program

    (bundle / "meshplan").write_text("#!/bin/sh\nexport -p\n")
    for name in ("PROJ_LIB", "GDAL_DATA", "LD_LIBRARY_PATH", "TMPDIR"):
        monkeypatch.setenv(name, "/of/qgis")
    seen = program.run([], Log()).output.splitlines()
    assert [line.split()[1].partition("=")[0] for line in seen if "/of/qgis" in line] == ["TMPDIR"]


def test_a_zip_for_another_system_or_a_missing_program_is_named(bundle, run):
    with pytest.raises(QgsProcessingException, match="virus scanner"):
        run("plan")
    (bundle / "meshplan.exe").touch()
    with pytest.raises(QgsProcessingException, match="holds the program for Windows"):
        run("plan")


def test_the_sample_is_added_from_the_menu_and_a_run_is_stopped_from_it(run, tmp_path):
    plugin = qgis.utils.plugins["meshplan_qgis"]

    def choose(text):
        plugin.fill_own_menu()
        (entry,) = [entry for entry in plugin.menu.actions() if entry.text().startswith(text)]
        entry.trigger()

    choose("Add the Helsinki sample")
    names = {"SITES": "street_lamps", "GATEWAYS": "gateways", "DEMAND": "stops", "BUILDINGS": "buildings"}
    layers = {role: QgsProject.instance().mapLayersByName(name)[0] for role, name in names.items()}
    plan = run("plan", Log({"Improving the plan": lambda _: choose("Stop")}), TIME_LIMIT=3600, **layers)["OUTPUT"]
    assert summary(plan)["stopped_early"] and summary(plan)["served_points"] > 50


def test_where_open_files_are_held_a_plan_makes_way_and_comes_back_after_a_failure(run, monkeypatch):
    from meshplan_qgis import making_way, plans

    def held():
        files = [Path(os.path.realpath(link)) for link in Path("/proc/self/fd").iterdir()]
        return {file.name for file in files if file.parent == folder}

    folder, project, while_planning = Path(run("plan")["OUTPUT"]), QgsProject.instance(), []
    count = len(project.mapLayers())
    assert all(list(plans.Plan(folder, project).layer(role).getFeatures()) for role in ("routers", "sites"))
    assert "plan.gpkg" in held()
    monkeypatch.setattr(making_way, "HOLDS_OPEN_FILES", True)
    run("plan", Log({"Reading inputs": lambda _: while_planning.append(held())}))
    assert while_planning == [set()] and len(project.mapLayers()) == count
    with pytest.raises(QgsProcessingException, match="is not a number"):
        run("plan", DEMAND_FIELD="name")
    QApplication.processEvents()
    assert len(project.mapLayers()) == count and len(project.layoutManager().printLayouts()) == 1
