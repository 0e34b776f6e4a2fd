"""Layers on their way to the program, and back."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

MARKER = ".meshplan-inputs"


class InputCopies:
    """The layers as QGIS shows them, kept in the plan's folder so that the plan can be checked later.

    Each run has a subfolder of its own, so a failed run leaves the earlier plan's inputs whole.
    """

    def __init__(self, plan: Path) -> None:
        try:
            plan.mkdir(parents=True, exist_ok=True)
            self.folder = Path(tempfile.mkdtemp(prefix="inputs-", dir=plan))
            (self.folder / MARKER).touch()
        except OSError as cause:
            raise QgsProcessingException(f"{plan} cannot be written: {cause}. Choose another folder.") from cause

    def add(self, name: str, source: QgsProcessingFeatureSource, context: QgsProcessingContext) -> Path:
        path = self.folder / f"{name}.gpkg"
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "GPKG", "UTF-8"
        # A field called fid or geom would otherwise be taken for GeoPackage's own.
        options.layerOptions = ["FID=meshplan_row", "GEOMETRY_NAME=meshplan_shape", "SPATIAL_INDEX=NO"]
        any_shape, crs = QgsWkbTypes.Type.Unknown, source.sourceCrs()
        writer = QgsVectorFileWriter.create(
            str(path), source.fields(), any_shape, crs, context.transformContext(), options
        )
        # The program mends invalid outlines itself.
        features = source.getFeatures(
            QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        )
        if writer.hasError() or not all(writer.addFeature(feature) for feature in features):
            raise QgsProcessingException(f"{source.sourceName()} cannot be copied to {path}: {writer.errorMessage()}")
        return path

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def discard_earlier(self) -> None:
        for marker in self.folder.parent.glob(f"inputs-*/{MARKER}"):
            if marker.parent != self.folder:
                shutil.rmtree(marker.parent, ignore_errors=True)


def load_plan(plan: Path, project: QgsProject) -> None:
    """Adds the plan's layers as a group. They come from its project, which has all their styles."""
    written = QgsProject()
    if not written.read(str(plan / "plan.qgz")):
        raise QgsProcessingException(f"{plan / 'plan.qgz'} cannot be opened: {written.error()}")
    root, name = project.layerTreeRoot(), f"Mesh plan: {plan.name}"
    # The layers of an earlier run into this folder would show the new files with the old legend.
    for group in root.findGroups():
        if group.customProperty("meshplan/folder") == str(plan):
            own = [node.layer() for node in group.findLayers() if node.layer()]
            project.removeMapLayers([layer.id() for layer in own if Path(layer.source()).parent == plan])
            if not group.children():
                root.removeChildNode(group)
    group = root.insertGroup(0, name)
    group.setCustomProperty("meshplan/folder", str(plan))
    for layer in written.layerTreeRoot().layerOrder():
        if isinstance(layer, QgsVectorLayer):
            group.addLayer(project.addMapLayer(layer.clone(), False))
