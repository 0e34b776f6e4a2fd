"""The project, the GeoPackage and the crews' files, as other programs read them."""

import csv
import html.parser
import json
import subprocess
from xml.etree import ElementTree

import pytest
from osgeo import ogr
from qgis.core import QgsCoordinateTransform, QgsExpression, QgsExpressionContext, QgsProject, QgsVectorLayer
from test_styles import colours_by

NAMES = ["=1+1", "<b>x</b>", 'A & B "north"', "Töölö"]


def open_project(plan):
    project = QgsProject()
    assert project.read(str(plan / "plan.qgz"))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    return project


def rows(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(path.open(encoding="utf-8-sig", newline="")))


def points(path, layers, field):
    dataset = ogr.Open(str(path))
    features = [feature for layer in layers for feature in dataset.GetLayerByName(layer)]
    return {f[field]: tuple(round(c, 7) for c in f.GetGeometryRef().GetPoint_2D()) for f in features}


@pytest.fixture
def plan_street(binary, tmp_path):
    """Four poles northwards from a gateway, each with a client."""

    def plan(*options):
        for layer, places in {"sites": range(1, 5), "demand": range(1, 5), "gateways": [0]}.items():
            with (tmp_path / f"{layer}.csv").open("w", encoding="utf-8", newline="") as file:
                lines = [[NAMES[place - 1], 25, 60 + place * 0.002, NAMES[place - 1]] for place in places]
                csv.writer(file).writerows([["id", "lon", "lat", "=<i>"], *lines])
        layers = [f"--{layer}={layer}.csv" for layer in ("sites", "gateways", "demand")]
        subprocess.run([binary, "plan", *layers, "--out=plan", *options], cwd=tmp_path, check=True)
        return tmp_path / "plan"

    return plan


def test_the_moved_project_opens_on_the_plan_with_every_style(plan):
    project = open_project(plan)
    names = [node.name() for node in project.layerTreeRoot().findLayers()]
    main = ["Routers and gateways", "Links", "Standby links", "Demand", "Coverage"]
    assert [name for name in names if name in main] == main
    (routers,), (links,) = project.mapLayersByName("Routers and gateways"), project.mapLayersByName("Links")
    assert routers.source() == str(plan / "routers.geojson") and routers.labelsEnabled()
    view = project.viewSettings().defaultViewExtent()
    extent = QgsCoordinateTransform(routers.crs(), project.crs(), project).transformBoundingBox(routers.extent())
    assert project.crs().authid() == "EPSG:32635" and view.contains(extent.center()) and view.area() < 3 * extent.area()
    assert colours_by(routers, "role")["coverage"] == {"#0072b2"}
    for style, field in {"Channel": "channel", "Single points of failure": "single_point", "Phase": "phase"}.items():
        assert links.styleManager().setCurrentStyle(style)
        colours = colours_by(links, field)
        assert len(colours) > 1 and len(set().union(*colours.values())) == len(colours)
    assert links.styleManager().setCurrentStyle("Utilisation")
    colours = colours_by(links, "utilisation")
    assert colours[max(colours)] == {"#d55e00"}


def test_the_geopackage_holds_every_layer_with_its_style(plan):
    for name, field, value, colour in [
        ("routers", "role", "gateway", "#000000"),
        ("links", "rate_mbps", 34.4, "#440154"),
        ("demand", "reason", None, "#7f8c99"),
        ("coverage", "router_id", "R1", "#56b4e9"),
    ]:
        layer = QgsVectorLayer(f"{plan / 'plan.gpkg'}|layername={name}", name, "ogr")
        assert layer.featureCount() == len(json.loads((plan / f"{name}.geojson").read_text())["features"])
        assert colours_by(layer, field)[value] == {colour}


def test_a_plan_without_links_opens_cleanly_in_the_planners_crs(plan_street):
    project = open_project(plan_street("--max-routers=0", "--output-crs=EPSG:3879"))
    (links,) = project.mapLayersByName("Links")
    assert (links.featureCount(), links.renderer().type(), links.crs().authid()) == (0, "RuleRenderer", "EPSG:3879")
    routers = QgsVectorLayer(links.source().replace("=links", "=routers"))
    assert next(routers.getFeatures()).geometry().asPoint().x() == pytest.approx(25_500_000)


def test_all_files_have_the_same_routers_at_the_same_places(plan):
    routers = points(plan / "routers.geojson", ["routers"], "router_id")
    assert len(routers) > 20
    assert points(plan / "plan.kml", ["Gateways", "Routers"], "Name") == routers
    assert points(plan / "routers.gpx", ["waypoints"], "name") == routers
    orders = rows(plan / "work-orders.csv")
    assert {
        o["router_id"]: (round(float(o["longitude"]), 7), round(float(o["latitude"]), 7)) for o in orders
    } == routers
    built = [order["router_id"] for order in orders]
    assert all(built.index(o["parent_id"]) < built.index(o["router_id"]) for o in orders if o["parent_id"])
    cost = sum(float(material["total_cost"]) for material in rows(plan / "materials.csv") if material["total_cost"])
    assert cost == json.loads((plan / "summary.json").read_text())["cost"]


def test_a_work_order_aims_each_antenna(plan_street):
    gateway, first, *_ = rows(plan_street("--gateways-height-field=lon") / "work-orders.csv")
    # 0.002 degrees north at 60 N is 222.8 m, and the gateway's antenna is 25 - 6 = 19 m higher.
    aim = [first[f"parent_{name}"] for name in ("bearing_deg", "tilt_deg", "distance_m", "rate_mbps")]
    assert aim == ["180", "4.9", "223.6", "34.4"]
    assert gateway["children"].startswith("R1: bearing 0°, tilt -4.9°, 223.6 m")


def text_of(markup):
    parts, parser = [], html.parser.HTMLParser()
    parser.handle_data = parts.append
    parser.feed(markup)
    return parts


def test_awkward_names_arrive_as_text_everywhere(plan_street):
    plan = plan_street()
    for file, layers, field in [
        ("routers.geojson", ["routers"], "site_id"),
        ("plan.gpkg", ["routers"], "=<i>"),
        ("routers.gpx", ["waypoints"], "desc"),
    ]:
        assert set(points(plan / file, layers, field)) == set(NAMES), file
    # Not every GDAL has the KML driver that reads these.
    in_kml = ElementTree.parse(plan / "plan.kml").findall(".//{*}Folder[2]//{*}Data[@name='site_id']/{*}value")
    assert [value.text for value in in_kml] == NAMES
    orders = rows(plan / "work-orders.csv")[1:]
    assert [o["site_id"] for o in orders] == [o["'=<i>"] for o in orders] == ["'=1+1", *NAMES[1:]]
    report = text_of((plan / "report.html").read_text(encoding="utf-8"))
    balloons = ["".join(text_of(text)) for text in points(plan / "plan.kml", ["Routers"], "description")]
    project = open_project(plan)
    (routers,) = project.mapLayersByName("Routers and gateways")
    for number, name in enumerate(NAMES, 1):
        assert f"R{number} · site {name}" in report
        assert name in balloons[number - 1]
        context = QgsExpressionContext()
        context.setFeature(next(routers.getFeatures(f"router_id = 'R{number}'")))
        assert f" {name}" in text_of(QgsExpression.replaceExpressionText(routers.mapTipTemplate(), context))
