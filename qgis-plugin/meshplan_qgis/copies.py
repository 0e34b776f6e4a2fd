"""Layers on their way to the program, as QGIS shows them."""

from __future__ import annotations

import json
import re
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsField,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

MARKER = ".meshplan-inputs"
# A field called fid or geom would otherwise be taken for GeoPackage's own.
OWN_COLUMNS = {"FID": "meshplan_row", "GEOMETRY_NAME": "meshplan_shape"}


@dataclass
class Copy:
    path: Path
    # What each of the layer's fields is called in the copy.
    field_names: dict[str, str]


class InputCopies:
    """Kept in the plan's folder, so that the plan can be checked and planned again later.

    Each run has a subfolder of its own, so a failed run leaves the earlier plan's inputs whole.
    """

    def __init__(self, plan: Path) -> None:
        self.folder, self.had_plan_folder = plan / f"inputs-{uuid.uuid4().hex[:8]}", plan.exists()
        # What the planner calls each copy.
        self.names: dict[Path, str] = {}
        try:
            self.folder.mkdir(parents=True)
            (self.folder / MARKER).touch()
        except OSError as cause:
            raise QgsProcessingException(f"{plan} cannot be written: {cause}. Choose another folder.") from cause

    def new_path(self, role: str, name: str, ending: str) -> Path:
        """Named after the layer, as a site's `site_file` then is."""
        stem, folder = re.sub(r"[^\w-]+", " ", name).strip()[:60] or role, self.folder / role
        folder.mkdir(exist_ok=True)
        stem = f"{stem} layer" if re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", stem.lower()) else stem
        path = folder / (_unlike(stem, {other.stem.lower() for other in folder.iterdir()}) + ending)
        self.names[path] = name
        return path

    def add(self, role: str, source: QgsFeatureSource, context: QgsProcessingContext) -> Copy:
        path, fields = self.new_path(role, source.sourceName(), ".gpkg"), _plain_fields(source.fields())
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding, options.layerName = "GPKG", "UTF-8", "features"
        options.layerOptions = [f"{key}={name}" for key, name in OWN_COLUMNS.items()] + ["SPATIAL_INDEX=NO"]
        any_shape, crs = QgsWkbTypes.Type.Unknown, source.sourceCrs()
        writer = QgsVectorFileWriter.create(str(path), fields, any_shape, crs, context.transformContext(), options)
        # The program mends invalid outlines itself.
        unchecked = [QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks]
        features = source.getFeatures(QgsFeatureRequest(), *([] if isinstance(source, QgsVectorLayer) else unchecked))
        if writer.hasError() or not all(writer.addFeature(_plain_feature(it, fields)) for it in features):
            raise QgsProcessingException(f"{source.sourceName()} cannot be copied to {path}: {writer.errorMessage()}")
        return Copy(path, dict(zip(source.fields().names(), fields.names())))

    def carry(self, role: str, value: str) -> str:
        """Another plan's copy is copied again, as that plan may be replaced. Other values stay as they are."""
        text, bar, options = value.partition("|")
        path = Path(text)
        if not path.is_file() or not any((folder / MARKER).exists() for folder in list(path.parents)[:2]):
            return value
        return f"{shutil.copyfile(path, self.new_path(role, path.stem, path.suffix))}{bar}{options}"

    def with_layer_names(self, message: str) -> str:
        for path, name in self.names.items():
            message = message.replace(str(path), name).replace(f" {path.name}: ", f" {name}: ")
        return message

    def discard(self) -> None:
        plan = self.folder.parent
        # A comparison may have finished some of its scenarios, and they are checked against these copies.
        if self.had_plan_folder and any(
            self.folder.name in it.read_text("utf-8") for it in plan.glob("*/settings.toml")
        ):
            return
        is_all_ours = not self.had_plan_folder and list(plan.glob("inputs-*")) == [self.folder]
        shutil.rmtree(plan if is_all_ours else self.folder, ignore_errors=True)

    def discard_earlier(self) -> None:
        for marker in self.folder.parent.glob(f"inputs-*/{MARKER}"):
            if marker.parent != self.folder:
                shutil.rmtree(marker.parent, ignore_errors=True)


def _unlike(name: str, taken_in_lower_case: set[str]) -> str:
    numbered = (name if number == 1 else f"{name} ({number})" for number in range(1, len(taken_in_lower_case) + 2))
    return next(it for it in numbered if it.lower() not in taken_in_lower_case)


def _plain_fields(own: QgsFields) -> QgsFields:
    """Numbers and text, under names that differ in more than their case, as a GeoPackage needs."""
    # How a field's type is given differs between versions of QGIS, and this works in all.
    text, whole, flag = QgsVectorLayer("None?field=a:string&field=b:integer&field=c:boolean", "", "memory").fields()
    fields, taken = QgsFields(), set(OWN_COLUMNS.values())
    for field in own:
        plain = QgsField(field if field.isNumeric() else whole if field.type() == flag.type() else text)
        plain.setName(_unlike(field.name(), taken))
        plain.setLength(0)
        taken.add(plain.name().lower())
        fields.append(plain)
    return fields


def _plain_feature(feature: QgsFeature, fields: QgsFields) -> QgsFeature:
    plain = QgsFeature(fields)
    plain.setGeometry(feature.geometry())
    plain.setAttributes([_plain_value(value) for value in feature.attributes()])
    return plain


def _plain_value(value: Any) -> str | float | None:
    if isinstance(value, (str, float)):
        return value
    if isinstance(value, int):
        return int(value)
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    if value is None or isinstance(value, QByteArray) or value == NULL:
        return None
    return (
        json.dumps(value, ensure_ascii=False, default=_plain_value) if isinstance(value, (list, dict)) else str(value)
    )
