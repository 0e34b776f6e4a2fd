"""The layers open in QGIS with their styles."""

import pytest
from qgis.core import QgsExpressionContextUtils, QgsProject, QgsRenderContext, QgsVectorLayer


def open_layer(plan, name):
    layer = QgsVectorLayer(str(plan / f"{name}.geojson"), name, "ogr")
    assert layer.isValid() and layer.featureCount() > 0
    return layer


def colours_by(layer, field):
    """The colours that QGIS draws for each value of a field. Every feature must be drawn."""
    renderer, context, colours = layer.renderer().clone(), QgsRenderContext(), {}
    context.expressionContext().appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        symbol = renderer.symbolsForFeature(feature, context)[0]
        colours.setdefault(feature[field] or None, set()).add(symbol.color().name())
    renderer.stopRender(context)
    return colours


def test_routers_are_drawn_by_role_and_labelled(plan):
    layer = open_layer(plan, "routers")
    colours = colours_by(layer, "role")
    assert (colours["gateway"], colours["coverage"]) == ({"#000000"}, {"#0072b2"})
    assert layer.labelsEnabled() and layer.labeling().settings().fieldName == "router_id"
    assert layer.attributeDisplayName(layer.fields().indexOf("load_mbps")) == "Load (Mbps)"


def test_routers_can_be_drawn_by_their_access_radios(plan):
    project = QgsProject()
    assert project.read(str(plan / "plan.qgz"))
    (layer,) = project.mapLayersByName("Routers and gateways")
    assert layer.styleManager().setCurrentStyle("Access channel")
    assert colours_by(layer, "access_channel") == {1: {"#0072b2"}, 6: {"#d55e00"}, 11: {"#009e73"}}
    assert layer.styleManager().setCurrentStyle("Access air")
    for share, colours in colours_by(layer, "access_utilisation").items():
        assert (colours == {"#d55e00"}) == ((share or 0) >= 0.9)


def test_links_are_coloured_by_rate_and_widened_by_load(plan):
    layer = open_layer(plan, "links")
    assert len(set().union(*colours_by(layer, "rate_mbps").values())) > 2
    assert {"rate_mbps", "load_mbps"} <= layer.renderer().usedAttributes(QgsRenderContext())
    *rates, survey = [item.label() for item in layer.renderer().legendSymbolItems()]
    assert all(label.endswith("Mbps") for label in rates) and survey.startswith("Dashed")


def test_unserved_demand_stands_out_by_reason(plan):
    colours = colours_by(open_layer(plan, "demand"), "reason")
    assert (colours[None], colours["blocked_by_obstacles"]) == ({"#7f8c99"}, {"#000000"})
    assert colours["beyond_target"] == {"#f0e442"}


def test_coverage_is_faint(plan):
    assert open_layer(plan, "coverage").renderer().symbol().color().alphaF() == pytest.approx(0.11, abs=0.01)
