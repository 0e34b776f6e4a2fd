"""The installers' atlas, the signal map and the path profiles, as QGIS draws them."""

import base64
import csv
import re

import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsLayoutExporter,
    QgsPointXY,
    QgsProject,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor


@pytest.fixture(params=["opened", "added"])
def layout(request, run, plan):
    """From plan.qgz itself, and as the plugin adds it to the planner's project."""
    project = QgsProject.instance()
    if request.param == "opened":
        assert project.read(str(plan / "plan.qgz"))
    else:
        run("open", PLAN=str(plan))
    (layout,) = project.layoutManager().printLayouts()
    assert layout.name() == {"opened": "Installer sheets", "added": "Installer sheets: moved"}[request.param]
    return layout


def colours_in(layout, item_id):
    item = layout.itemById(item_id)
    picture = QgsLayoutExporter(layout).renderRegionToImage(QRectF(item.pos(), item.rect().size()), dpi=100)
    return {QColor(picture.pixel(x, y)).name() for x in range(picture.width()) for y in range(picture.height())}


def test_each_router_has_a_sheet_with_its_work_order(layout, plan, tmp_path):
    orders = list(csv.DictReader((plan / "work-orders.csv").open(encoding="utf-8-sig")))
    atlas = layout.atlas()
    assert atlas.beginRender() and atlas.count() == len(orders)
    place, order = next((place, it) for place, it in enumerate(orders) if it["parent_id"] and it["children"])
    assert atlas.seekTo(place)
    assert layout.itemById("title").currentText() == f"{order['router_id']} · site {order['site_id']}"
    assert f"Antenna {order['height_m']} m" in layout.itemById("facts").currentText()
    tables = {it: layout.itemById(f"{it}1").multiFrame().contents() for it in ("links", "radios")}
    aim = [order[f"parent_{it}"] for it in ("bearing_deg", "magnetic_bearing_deg", "tilt_deg", "distance_m")]
    assert tables["links"][0][:5] == [f"{order['parent_id']}, parent", *aim]
    assert len(tables["links"]) == 2 + order["children"].count("|")
    assert "mesh uplink" in [radio[0] for radio in tables["radios"]]
    QgsLayoutExporter(layout).exportToPdf(str(tmp_path / "sheet.pdf"), QgsLayoutExporter.PdfExportSettings())
    assert re.search(rb"(?s)/Type /Pages.*?/Count (\d+)", (tmp_path / "sheet.pdf").read_bytes())[1] == b"1"
    # The profile's ground, and the router in the middle of the map.
    assert "#cbb994" in colours_in(layout, "profiles")
    centre = QgsPointXY(layout.itemById("map").extent().center())
    assert 380_000 < centre.x() < 390_000 and len(colours_in(layout, "map")) > 20
    hidden = {layout.project().mapLayer(it).name() for it in layout.itemById("map").layerStyleOverrides()}
    assert {"Demand", "Expected signal"} < hidden
    assert layout.project().mapLayersByName("Buildings near the plan")[0].featureCount() > 400
    atlas.endRender()


def test_a_links_tip_has_its_profile_and_the_signal_is_drawn_in_classes(layout):
    project = layout.project()
    (links,), (signal,) = project.mapLayersByName("Links"), project.mapLayersByName("Expected signal")
    context, link = (
        QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(links)),
        next(links.getFeatures()),
    )
    context.setFeature(link)
    tip = QgsExpression.replaceExpressionText(links.mapTipTemplate(), context)
    assert f">{link['from_id']} to {link['to_id']}, " in base64.b64decode(re.search('base64,(.*?)"', tip)[1]).decode()
    assert signal.isValid() and signal.renderer().shader().shade(-50)[1:4] == (0x41, 0xA6, 0xC4)
    visible = [layer.name() for layer in project.layerTreeRoot().checkedLayers()]
    assert "Expected signal" in visible and "Coverage" not in visible
