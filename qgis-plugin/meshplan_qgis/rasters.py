"""Height models on their way to the program, with what QGIS has been told of them."""

from __future__ import annotations

import math
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsRasterLayer

from .copies import InputCopies

READ_BY_THE_PROGRAM = (".tif", ".tiff", ".asc")


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    text: str = crs.authid() if crs.authid().startswith("EPSG") else crs.toWkt()
    return text


def settings_of(role: str, layers: list[QgsRasterLayer], copies: InputCopies) -> dict[str, list[str]]:
    told = [_as_told(role, layer) for layer in layers]
    if any(other != told[0] for other in told):
        names = ", ".join(layer.name() for layer in layers)
        raise QgsProcessingException(
            f"{names} have each been given another CRS or no-data value in QGIS. Give all the same, or merge them."
        )
    return {role: [str(_file_of(role, layer, copies)) for layer in layers], **told[0]}


def _as_told(role: str, layer: QgsRasterLayer) -> dict[str, list[str]]:
    provider = layer.dataProvider()
    is_assigned = layer.crs().isValid() and layer.crs() != provider.crs()
    ends = [(span.min(), span.max()) for span in provider.userNoDataValues(1)]
    spans = [f"{'-inf' if math.isnan(low) else low}..{'inf' if math.isnan(high) else high}" for low, high in ends]
    return {f"{role}-crs": [crs_text(layer.crs())] if is_assigned else [], f"{role}-no-data": spans}


def _file_of(role: str, layer: QgsRasterLayer, copies: InputCopies) -> Path:
    path = Path(layer.source())
    if path.suffix.lower() in READ_BY_THE_PROGRAM and path.is_file():
        return path
    if layer.providerType() != "gdal":
        raise QgsProcessingException(f"{layer.name()} is not a file. Save it as a GeoTIFF (Export > Save As).")
    path = copies.new_path(role, layer.name(), ".tif")
    if not gdal.Translate(str(path), layer.source(), creationOptions=["COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER"]):
        raise QgsProcessingException(f"{layer.name()} cannot be copied to {path}: {gdal.GetLastErrorMsg()}")
    return path
