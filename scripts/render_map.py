"""Renders a plan in headless QGIS, with its legend. The pictures in the manual come from this."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from qgis.core import (  # noqa: E402
    QgsApplication,
    QgsFillSymbol,
    QgsLayoutExporter,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QFont  # noqa: E402

MAP_MM = (250, 200)
LEGEND_MM = 84


def load(plan: Path, backdrop: Path | None) -> QgsProject:
    project = QgsProject.instance()
    project.read(str(plan / "plan.qgz"))
    if backdrop:
        layer = QgsVectorLayer(str(backdrop), "Buildings", "ogr")
        layer.renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#e4e0da", "outline_color": "#cfcac2"}))
        project.addMapLayer(layer, False)
        project.layerTreeRoot().addLayer(layer)
    return project


def render(project: QgsProject, picture: Path, scale: float | None) -> None:
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(MAP_MM[0] + LEGEND_MM, MAP_MM[1]))
    frame = QgsLayoutItemMap(layout)
    frame.attemptResize(QgsLayoutSize(*MAP_MM))
    frame.setCrs(project.crs())
    frame.setLayers(project.layerTreeRoot().checkedLayers())
    frame.zoomToExtent(project.viewSettings().defaultViewExtent())
    if scale:
        frame.setScale(scale)
    layout.addLayoutItem(frame)
    legend = QgsLayoutItemLegend(layout)
    legend.setLinkedMap(frame)
    legend.setLegendFilterByMapEnabled(True)
    for style, size in ((QgsLegendStyle.Subgroup, 10), (QgsLegendStyle.SymbolLabel, 9)):
        legend.setStyleFont(style, QFont("DejaVu Sans", size))
    legend.attemptMove(QgsLayoutPoint(MAP_MM[0] + 1, 2))
    layout.addLayoutItem(legend)
    settings = QgsLayoutExporter.ImageExportSettings()
    settings.dpi = 110
    settings.exportMetadata = False
    QgsLayoutExporter(layout).exportToImage(str(picture), settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--backdrop", type=Path, help="polygons to draw beneath the plan")
    parser.add_argument("--scale", type=float, help="as in 1:SCALE; the whole plan unless given")
    arguments = parser.parse_args()
    application = QgsApplication([], True)
    application.initQgis()
    render(load(arguments.plan, arguments.backdrop), arguments.picture, arguments.scale)
    QgsProject.instance().clear()


if __name__ == "__main__":
    main()
