"""Central Helsinki, to try the plugin on."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsFillSymbol, QgsProcessingException, QgsProject, QgsVectorLayer

FOLDER = Path(__file__).with_name("sample")
TOP_TO_BOTTOM = ("gateways", "stops", "traffic_signals", "street_lamps", "buildings")


def add(project: QgsProject) -> None:
    files = [
        file for name in TOP_TO_BOTTOM for file in FOLDER.glob(f"{name}.*") if file.suffix in (".geojson", ".gpkg")
    ]
    if not files:
        raise QgsProcessingException(f"{FOLDER} is missing. Install the plugin from its zip.")
    group = project.layerTreeRoot().addGroup("Helsinki sample (© OpenStreetMap contributors)")
    for file in files:
        layer = QgsVectorLayer(str(file), file.stem)
        if file.stem == "buildings":
            layer.renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#e4e0da", "outline_color": "#cfcac2"}))
        group.addLayer(project.addMapLayer(layer, False))
