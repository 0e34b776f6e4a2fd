"""Plans in the planner's project: a group of layers and a print layout for each."""

from __future__ import annotations

import os
import re
import uuid
import zipfile
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsPathResolver,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsReadWriteContext,
    QgsSnappingConfig,
    QgsTolerance,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument, QDomElement

FOLDER = "meshplan/folder"
# What the ids of the layers in plan.qgz begin with.
WRITTEN_PREFIX = "meshplan_"


@dataclass
class Plan:
    folder: Path
    project: QgsProject

    def layer(self, role: str) -> QgsMapLayer | None:
        """By its file's name, such as routers."""
        return next((layer for layer in layers_of(self.folder, self.project) if role_of(layer) == role), None)

    def next_folder(self) -> Path:
        """Beside it: plan-2 after plan, and then plan-3."""
        stem, number = self.folder.name, 2
        if numbered := re.fullmatch(r"(.*)-(\d{1,3})", stem):
            stem, number = numbered[1], int(numbered[2]) + 1
        while self.folder.with_name(f"{stem}-{number}").exists():
            number += 1
        return self.folder.with_name(f"{stem}-{number}")


def _file_of(layer: QgsMapLayer) -> Path:
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or ""
    # Before Python 3.10, Path.resolve raises on Windows for a source such as /vsizip/C:/poles.zip.
    return Path(os.path.realpath(path))


def role_of(layer: QgsMapLayer) -> str:
    in_package = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("layerName")
    return str(in_package or _file_of(layer).stem)


def layers_of(folder: Path, project: QgsProject) -> list[QgsMapLayer]:
    """However they came into the project."""
    return [layer for layer in project.mapLayers().values() if _file_of(layer).parent == folder.resolve()]


def plans_in(project: QgsProject, only_shown: bool = False) -> list[Plan]:
    """The topmost first."""
    nodes = [
        node for node in project.layerTreeRoot().findLayers() if node.layer() and role_of(node.layer()) == "routers"
    ]
    folders = dict.fromkeys(_file_of(node.layer()).parent for node in nodes if node.isVisible() or not only_shown)
    return [Plan(folder, project) for folder in folders if (folder / "summary.json").is_file()]


def unsaved(folder: Path, project: QgsProject | None) -> list[QgsVectorLayer]:
    layers = layers_of(folder, project) if project else []
    return [layer for layer in layers if isinstance(layer, QgsVectorLayer) and layer.isModified()]


def save_edits(layer: QgsVectorLayer) -> None:
    if not layer.commitChanges():
        raise QgsProcessingException(f"The edits to {layer.name()} cannot be saved: {' '.join(layer.commitErrors())}")


def _children(parent: QDomElement, tag: str) -> list[QDomElement]:
    nodes = parent.elementsByTagName(tag)
    return [nodes.at(index).toElement() for index in range(nodes.count())]


def _written_project(folder: Path, prefix: str) -> QDomDocument:
    """With ids of its own, so that several plans can be in one project."""
    try:
        with zipfile.ZipFile(folder / "plan.qgz") as archive:
            text = archive.read(next(name for name in archive.namelist() if name.endswith(".qgs"))).decode()
    except (OSError, zipfile.BadZipFile, StopIteration) as cause:
        raise QgsProcessingException(
            f"{folder / 'plan.qgz'} cannot be opened: {cause}. Name a plan's folder."
        ) from cause
    roles = "|".join(map(re.escape, re.findall(f"<id>{WRITTEN_PREFIX}(\\w+)</id>", text)))
    document = QDomDocument()
    document.setContent(re.sub(f"\\b{WRITTEN_PREFIX}(?=(?:{roles})\\b)", prefix, text))
    return document


def load(folder: Path, project: QgsProject) -> None:
    """Adds the plan as a group in place of what the folder held before, and hides the other plans."""
    document, context = _written_project(folder, f"meshplan{uuid.uuid4().hex[:8]}_"), QgsReadWriteContext()
    context.setPathResolver(QgsPathResolver(str(folder / "plan.qgz")))
    group, layers = _empty_group(folder, project), {}
    for element in _children(document.documentElement(), "maplayer"):
        layer = QgsVectorLayer() if element.attribute("type") == "vector" else QgsRasterLayer()
        if element.firstChildElement("provider").text() in ("ogr", "gdal") and layer.readLayerXml(element, context):
            layers[layer.id()] = project.addMapLayer(layer, False)
    for element in _children(document.documentElement(), "layer-tree-layer"):
        if element.attribute("id") in layers:
            node = group.addLayer(layers[element.attribute("id")])
            node.setItemVisibilityChecked(element.attribute("checked") == "Qt::Checked")
            node.setExpanded(False)
    context.setPathResolver(project.pathResolver())
    for element in _children(document.documentElement(), "Layout"):
        layout = QgsPrintLayout(project)
        layout.readLayoutXml(element, document, context)
        layout.setCustomProperty(FOLDER, str(folder))
        _add_layout(layout, folder, [node.layer() for node in group.findLayers() if node.itemVisibilityChecked()])
    _snap_to(Plan(folder, project).layer("sites"), project)


def unload(folder: Path, project: QgsProject) -> None:
    for layout in project.layoutManager().printLayouts():
        if layout.customProperty(FOLDER) == str(folder):
            project.layoutManager().removeLayout(layout)
    written = [layer for layer in layers_of(folder, project) if layer.id().startswith("meshplan")]
    project.removeMapLayers([layer.id() for layer in written])


def _empty_group(folder: Path, project: QgsProject) -> QgsLayerTreeGroup:
    # Its layers would show the new files with the old legend.
    unload(folder, project)
    root = project.layerTreeRoot()
    for group in [group for group in root.findGroups() if group.customProperty(FOLDER)]:
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
        if not group.children():
            root.removeChildNode(group)
    group = root.insertGroup(0, f"Mesh plan: {folder.name}")
    group.setCustomProperty(FOLDER, str(folder))
    return group


def _add_layout(layout: QgsPrintLayout, folder: Path, own_layers: list[QgsMapLayer]) -> None:
    """Its map has this plan over the planner's own layers, whichever plan is shown later."""
    project, name = layout.project(), f"{layout.name()}: {folder.name}"
    plan_folders = [plan.folder for plan in plans_in(project)]
    backdrop = [it for it in project.layerTreeRoot().checkedLayers() if _file_of(it).parent not in plan_folders]
    frame = layout.itemById("map")
    if frame:
        frame.setLayers(own_layers + backdrop)
        frame.setKeepLayerSet(True)
    layout.setName(f"{name} in {folder.parent}" if project.layoutManager().layoutByName(name) else name)
    project.layoutManager().addLayout(layout)


def _snap_to(sites: QgsVectorLayer | None, project: QgsProject) -> None:
    """So that a router that is moved lands on a pole. A planner who has snapping on has it their own way."""
    config = project.snappingConfig()
    if sites and not config.enabled():
        config.setEnabled(True)
        config.setMode(QgsSnappingConfig.SnappingMode.AllLayers)
        config.setTolerance(12)
        config.setUnits(QgsTolerance.UnitType.Pixels)
        project.setSnappingConfig(config)
