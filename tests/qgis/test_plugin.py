"""The plugin, installed from its zip."""

import json
import stat
import subprocess
from pathlib import Path

import pytest
from conftest import Log
from osgeo import gdal, osr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)


def properties(plan, layer):
    return [it["properties"] for it in json.loads((Path(plan) / f"{layer}.geojson").read_text())["features"]]


def summary(plan):
    return json.loads((Path(plan) / "summary.json").read_text())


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
    (inputs,) = plan.glob("inputs-*")
    assert stat.S_IMODE(inputs.stat().st_mode) == stat.S_IMODE(plan.stat().st_mode)
    assert run("check", PLAN=str(plan))["VALID"]

    routers = layers["Routers and gateways"]
    first = next(routers.getFeatures("router_id = 'R1'"))
    routers.startEditing()
    routers.changeAttributeValue(first.id(), routers.fields().indexOf("parent_id"), "R1")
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
    with pytest.raises(QgsProcessingException, match=r"(?s)^stops: row.*is not a number.*What to do"):
        run("plan", DEMAND_FIELD="name")
    assert "REPORT" not in run("plan", Log({"Improving the plan": Log.cancel}), TIME_LIMIT=3600)
    assert (plan / "summary.json").read_text() == before
    assert run("check", PLAN=str(plan))["VALID"]


def test_a_missing_program_says_how_to_get_it(run, processing, tmp_path):
    (tmp_path / "not-a-program").touch()
    processing.core.ProcessingConfig.ProcessingConfig.setSettingValue(
        "MESHPLAN_PROGRAM", str(tmp_path / "not-a-program")
    )
    with pytest.raises(QgsProcessingException, match="Install it"):
        run("plan")


def test_stopping_keeps_the_best_plan_so_far(run):
    from meshplan_qgis.program import stop_and_keep

    plan = run("plan", Log({"Improving the plan": stop_and_keep}), TIME_LIMIT=3600)["OUTPUT"]
    assert summary(plan)["stopped_early"] and run("check", PLAN=plan)["VALID"]


def test_every_setting_is_in_the_dialog_unless_qgis_settles_it(run, binary):
    from meshplan_qgis.wording import SET_IN_QGIS

    listed = json.loads(subprocess.run([binary, "settings"], capture_output=True, check=True).stdout)
    dialog = QgsApplication.processingRegistry().createAlgorithmById("meshplan:plan")
    labels = {parameter.description() for parameter in dialog.parameterDefinitions()}
    missing = [it["name"] for it in listed if it["label"] not in labels and not it["name"].endswith(tuple(SET_IN_QGIS))]
    assert missing == ["inherit", "alpha", "demand-height-field", "demand-height-unit"]
    assert all("--" not in parameter.help() for parameter in dialog.parameterDefinitions())


def test_a_temporary_plan_folder_draws_a_warning(run):
    for values in ({"OUTPUT": "TEMPORARY_OUTPUT"}, {}):
        log = Log()
        run("plan", log, **values)
        assert any("QGIS deletes this folder" in text for text in log.warnings) == bool(values)


def test_messages_name_the_dialogs_labels(run):
    log = Log()
    run("plan", log, MAX_NEW_GATEWAYS=3)
    assert "“Most new gateways” is not used: it needs “Fibre points”." in log.warnings
    assert not [text for text in log.notes + log.warnings if "--" in text]
    from meshplan_qgis.wording import with_labels

    assert with_labels('"--budget" in a; add --sites-height-unit ft or --sites-crs EPSG:CODE.') == (
        '"--budget" in a; add “Candidate sites: unit of heights” = ft or its CRS under Layer Properties > Source.'
    )


def test_dialog_and_command_line_give_the_same_layers(run, binary, helsinki, tmp_path):
    settings = {"demand-mbps": 2, "router-cost": 900, "budget": 20000, "max-hops": 3, "seed": 4, "currency": "EUR"}
    files = {"sites": "street_lamps.geojson", "gateways": "gateways.geojson", "demand": "stops.geojson"}
    flags = [f"--{name}={value}" for name, value in settings.items()] + ["--feeders=60ghz", "--algorithm=ilsearch"]
    flags += [f"--{name}={helsinki / file}" for name, file in files.items()]
    more, buildings = str(helsinki / "traffic_signals.geojson"), str(helsinki / "buildings.gpkg")
    typed = tmp_path / "typed"
    subprocess.run([binary, "plan", *flags, "--sites", more, "--buildings", buildings, "--out", typed], check=True)
    values = {name.upper().replace("-", "_"): value for name, value in settings.items()}
    asked = run("plan", MORE_SITES=[more], BUILDINGS=buildings, FEEDERS=[2], ALGORITHM=0, TIME_LIMIT=None, **values)

    for layer in ("routers", "links", "backups", "demand", "coverage"):
        texts = [(Path(plan) / f"{layer}.geojson").read_text() for plan in (asked["OUTPUT"], typed)]
        assert texts[0].replace('.gpkg"', '.geojson"') == texts[1], layer
    assert {"street_lamps.gpkg", "traffic_signals.gpkg"} < {
        it["site_file"] for it in properties(asked["OUTPUT"], "routers")
    }


def test_a_project_file_and_own_radios_are_not_overridden(run, binary, helsinki, tmp_path):
    subprocess.run([binary, "init", "--profile", "wifi5"], cwd=tmp_path, check=True)
    radios = tmp_path / "radios.toml"
    radios.write_text(radios.read_text().replace("longest_link_m = 250", "longest_link_m = 90"))
    (tmp_path / "a.toml").write_text(f"profile = 'radios.toml'\ndemand = '{helsinki / 'stops.geojson'}'")
    for values in ({"PROJECT": str(tmp_path / "a.toml"), "DEMAND": None}, {"PROFILE_FILE": str(radios)}):
        assert 0 < max(link["length_m"] for link in properties(run("plan", **values)["OUTPUT"], "links")) <= 90


def test_fields_that_differ_in_case_and_nested_ones_reach_the_crews(run, helsinki, tmp_path):
    lamps = json.loads((helsinki / "street_lamps.geojson").read_text())
    for number, lamp in enumerate(lamps["features"]):
        lamp["properties"] = {"ref": "a", "REF": f"P{number}", "tags": {"lit": ["yes", 1]}, "arms": [1, 2], "fid": "x"}
    (tmp_path / "lamps.geojson").write_text(json.dumps(lamps))
    plan = run("plan", SITES=str(tmp_path / "lamps.geojson"), SITES_ID_FIELD="REF")["OUTPUT"]
    router = properties(plan, "routers")[-1]
    assert router["site_id"] == router["REF (2)"] and router["site_id"].startswith("P") and router["ref"] == "a"
    assert (json.loads(router["tags"]), router["arms"], router["source_fid"]) == ({"lit": ["yes", 1]}, "[1, 2]", "x")


@pytest.mark.parametrize(("driver", "name"), [("GTiff", "dem.tif"), ("HFA", "dem.img")])
def test_a_rasters_crs_and_no_data_are_as_set_in_qgis(run, tmp_path, driver, name):
    raster, wrong = (
        gdal.GetDriverByName(driver).Create(str(tmp_path / name), 2, 1, 1, gdal.GDT_Float32),
        osr.SpatialReference(),
    )
    wrong.ImportFromEPSG(32610)
    raster.SetSpatialRef(wrong)
    raster.SetGeoTransform([383000, 3000, 0, 6675000, 0, -6000])
    raster.GetRasterBand(1).Fill(7)
    raster.GetRasterBand(1).WriteRaster(1, 0, 1, 1, bytes([77]), buf_type=gdal.GDT_Byte)
    del raster
    layer, log = QgsRasterLayer(str(tmp_path / name), "terrain"), Log()
    with pytest.raises(QgsProcessingException, match="terrain model's CRS"):
        run("plan", DEM=layer)
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:3067"))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(77, 77)])
    assert run("check", PLAN=run("plan", log, DEM=layer)["OUTPUT"])["VALID"]
    assert any(text.startswith("“Terrain model” has no data at") for text in log.warnings)


def test_inspect_shows_what_a_layer_or_a_file_gives(run, helsinki, tmp_path):
    log = Log()
    findings = run("inspect", log, INPUT=str(helsinki / "buildings.gpkg"), AS="Buildings")["FINDINGS"]
    assert "Read as:    buildings\n" in findings and any("“Assumed building height (m)”" in it for it in log.warnings)
    (tmp_path / "a.csv").write_text("Lights\n\nPole no,lat,lon,height\n1,60.17123,24.94123,800\n")
    with pytest.raises(QgsProcessingException, match="“Candidate sites: unit of heights” = cm"):
        run("inspect", FILE=str(tmp_path / "a.csv"), AS="Candidate sites")


def test_the_files_to_edit_can_be_planned_with_and_are_not_overwritten(run, tmp_path):
    folder = Path(run("init", OUTPUT=str(tmp_path / "mine"))["OUTPUT"])
    plan = run("plan", DEVICES=str(folder / "devices.toml"), PROFILE_FILE=str(folder / "radios.toml"))["OUTPUT"]
    assert summary(plan)["devices"]
    with pytest.raises(QgsProcessingException, match="exists"):
        run("init", OUTPUT=str(folder))
