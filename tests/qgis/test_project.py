"""A whole project inside QGIS: plan, edit by hand, mark on the map, return a survey, plan again, compare."""

import csv
import shutil
from pathlib import Path

import pytest
import qgis.utils
from conftest import Log
from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsProcessingException, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QMenu, QTextEdit
from test_plugin import properties, summary


@pytest.fixture
def plugin(run):
    return qgis.utils.plugins["meshplan_qgis"]


def shown():
    from meshplan_qgis.plans import plans_in

    (plan,) = plans_in(QgsProject.instance(), only_shown=True)
    return plan


def right_click(plugin, layer, feature, *texts):
    """On the middle of the feature, zoomed well in; then chooses the entries that begin so."""
    canvas, menu = plugin.interface.mapCanvas(), QMenu()
    canvas.setDestinationCrs(layer.crs().fromEpsgId(3067))
    shape = QgsGeometry(feature.geometry().centroid())
    shape.transform(QgsCoordinateTransform(layer.crs(), canvas.mapSettings().destinationCrs(), QgsProject.instance()))
    canvas.setExtent(shape.boundingBox().buffered(10))
    plugin.fill_map_menu(menu, shape.asPoint())
    entries = menu.actions()
    for text in texts:
        (entry,) = [entry for entry in entries if entry.text().startswith(text)]
        entries = entry.menu().actions() if entry.menu() else []
    assert entry.isEnabled()
    entry.trigger()


def finish(dialog):
    loop = QEventLoop()
    dialog.algorithmFinished.connect(loop.quit)
    QTimer.singleShot(60_000, loop.quit)
    loop.exec()
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def by_site(plan):
    return {router["site_id"]: router for router in properties(plan, "routers")}


def test_a_whole_project(run, plugin, helsinki, tmp_path):
    settings = {"DEMAND_MBPS": 1.5, "ROUTER_COST": 1000, "CURRENCY": "EUR", "MAX_HOPS": 6, "PROFILE": 0}
    more = {"MORE_SITES": [str(helsinki / "traffic_signals.geojson")]}
    first = run("plan", **more, **settings)["OUTPUT"]

    # Planning again from either dialog, with nothing new, changes nothing.
    for algorithm, layers in (("plan", more), ("again", {})):
        same = run(algorithm, FROM=first, OUTPUT=str(tmp_path / algorithm), **layers)["OUTPUT"]
        assert (summary(same)["changed_routers"], summary(same)["cost"]) == (0, summary(first)["cost"])
    run("open", PLAN=first)

    # One router is dragged near another pole, and not saved. Others are marked on the map.
    routers, sites, links = (shown().layer(role) for role in ("routers", "sites", "links"))
    moved, rejected, built, unusable, measured = list(routers.getFeatures("role <> 'gateway' AND hops = 1"))[:5]
    free = [site for site in sites.getFeatures() if site["site_id"] not in by_site(first)]
    free.sort(key=lambda site: site.geometry().distance(moved.geometry()))
    near = QgsGeometry(free[0].geometry())
    near.translate(2e-5, 0)
    routers.startEditing()
    routers.changeGeometry(moved.id(), near)
    log = Log()
    with pytest.raises(QgsProcessingException):
        run("plan", log)
    assert "has unsaved edits" in log.errors[0]
    right_click(plugin, routers, rejected, rejected["router_id"], "Reject")
    right_click(plugin, routers, built, built["router_id"], "Mark as built")
    right_click(plugin, sites, free[4], "Site", "Require")
    cut = max(links.getFeatures(), key=lambda link: link["length_m"])
    right_click(plugin, links, cut, "Link", "Show the path profile")
    assert plugin.dialog.layout().itemAt(0).widget().pixmap().width() == 900
    right_click(plugin, links, cut, "Link", "Reject")
    right_click(plugin, routers, built, "Plan again now")
    log = finish(plugin.dialog)
    second = shown().folder
    assert second.name == "Töölö plan-2" and "Your edits to Routers and gateways were saved" in log, log
    now = by_site(second)
    assert now[free[0]["site_id"]]["router_id"] == moved["router_id"] and free[4]["site_id"] in now
    assert moved["site_id"] not in now and rejected["site_id"] not in now
    assert now[built["site_id"]]["status"] == "existing"
    assert {cut["from_id"], cut["to_id"]} not in [{it["from_id"], it["to_id"]} for it in properties(second, "links")]
    assert {"moved", "removed", "added"} <= {change["change"] for change in shown().layer("changes").getFeatures()}

    # The second plan stands by itself, and a crew returns a copy of its GeoPackage.
    shutil.rmtree(first)
    returned = shutil.copyfile(second / "plan.gpkg", tmp_path / "from the crew.gpkg")
    for role, row, answers in [
        ("survey_poles", f"site_id = '{unusable['site_id']}'", {"usable": "no"}),
        ("survey_poles", f"site_id = '{measured['site_id']}'", {"measured_height_m": 7.5}),
        ("survey_links", f"from_id = '{built['router_id']}'", {"seen_clear": "yes"}),
    ]:
        form = QgsVectorLayer(f"{returned}|layername={role}")
        assert form.editorWidgetSetup(form.fields().indexOf(*answers)).type() in ("ValueMap", "TextEdit")
        form.startEditing()
        form.changeAttributeValue(next(form.getFeatures(row)).id(), form.fields().indexOf(*answers), *answers.values())
        assert form.commitChanges()
    third = run("again", FROM=str(second), SURVEY=str(returned), OUTPUT=str(tmp_path / "third"))["OUTPUT"]
    now = by_site(third)
    assert unusable["site_id"] not in now and rejected["site_id"] not in now
    assert now[measured["site_id"]]["height_m"] == 7.5
    assert [it["from_id"] for it in properties(third, "links") if it["sight"] == "clear"] == [built["router_id"]]
    assert run("check", PLAN=third)["VALID"]

    # The plans that are left, beside two budgets.
    QgsProject.instance().clear()
    for plan in (second, third):
        run("open", PLAN=str(plan))
    compared = run("compare", FROM=third, SWEEP="Budget", VALUES="9000; 14000", OUTPUT=str(tmp_path / "all"))
    rows = list(csv.DictReader((tmp_path / "all" / "compare.csv").open(encoding="utf-8-sig")))
    assert [row["scenario"] for row in rows] == [second.name, "third", "budget 9000", "budget 14000"]
    assert [float(row["cost"]) for row in rows[1:]] == [summary(third)["cost"], 9000, 14000]
    assert "14,000 EUR" in Path(compared["REPORT"]).read_text() and shown().folder.name == "budget-14000"


def test_a_number_with_a_comma_is_not_taken_for_two(run, tmp_path):
    with pytest.raises(QgsProcessingException, match='"10,000" is not a possible value'):
        run("compare", FROM=run("plan")["OUTPUT"], SWEEP="Budget", VALUES="10,000", OUTPUT=str(tmp_path / "all"))


def test_an_earlier_setting_can_be_dropped(run, tmp_path):
    first = run("plan", MAX_ROUTERS=3)["OUTPUT"]
    freed = run("again", FROM=first, FORGET=["Most routers"], OUTPUT=str(tmp_path / "freed"))["OUTPUT"]
    assert summary(first)["routers"] == 3 < summary(freed)["routers"]


def test_a_setting_is_found_by_its_words(plugin):
    plugin.open("plan", {})
    plugin.dialog.search.setText("Yearly GATEWAY")
    assert [label.text() for _, label, _ in plugin.dialog.rows if not label.isHidden()] == [
        "Yearly cost of a gateway [optional]"
    ]
    plugin.dialog.close()


@pytest.mark.parametrize("keeps", [True, False])
def test_the_dialog_stops_or_cancels_without_calling_it_a_failure(run, plugin, tmp_path, keeps):
    first = run("plan", Log())["OUTPUT"]
    values = {"PROJECT": f"{first}/settings.toml", "TIME_LIMIT": 3600, "OUTPUT": str(tmp_path / "long")}
    plugin.open("compare", {**values, "OPEN_PLANS": False, "SWEEP": "Seed", "VALUES": "2"})
    dialog = plugin.dialog
    dialog.runAlgorithm()
    button = dialog.stop_button if keeps else dialog.cancelButton()
    dialog.feedback.progressTextChanged.connect(lambda text: text == "Improving the plan" and button.click())
    log = finish(dialog)
    assert "failed" not in log and ("Cancelled" in log) != keeps, log
    assert (tmp_path / "long").exists() == keeps
