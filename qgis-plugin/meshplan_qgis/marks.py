"""What lies under the pointer, and marking it. A mark is an answer in the plan's own survey."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsRectangle,
    QgsVectorLayer,
)

from .plans import Plan, save_edits


@dataclass(frozen=True)
class Mark:
    label: str
    answers: dict[str, str | None]


REJECT_POLE = Mark("Reject", {"usable": "no", "required": None, "built": None})
REQUIRE = Mark("Require a router here", {"usable": None, "required": "yes"})
BUILT = Mark("Mark as built", {"usable": "yes", "required": None, "built": "yes"})
CLEAR_POLE = Mark("Clear the marks", {"usable": None, "required": None, "built": None})
REJECT_LINK = Mark("Reject", {"seen_clear": "no"})
SEEN_CLEAR = Mark("Mark as seen clear", {"seen_clear": "yes"})
CLEAR_LINK = Mark("Clear the mark", {"seen_clear": None})


@dataclass
class Thing:
    """A pole or a link, as its row of the survey. A pole that has none yet has one without an id."""

    title: str
    layer: QgsVectorLayer
    row: QgsFeature
    marks: list[Mark]

    def has(self, mark: Mark) -> bool:
        return all((self.row[field] or None) == answer for field, answer in mark.answers.items())

    def set(self, mark: Mark) -> None:
        for field, answer in mark.answers.items():
            self.row[field] = answer
        if not self.layer.isEditable() and not self.layer.startEditing():
            raise QgsProcessingException(f"{self.layer.source()} cannot be changed. Is its folder read-only?")
        is_new = not self.layer.getFeature(self.row.id()).isValid()
        (self.layer.addFeature if is_new else self.layer.updateFeature)(self.row)
        save_edits(self.layer)
        self.layer.triggerRepaint()


def things_at(plan: Plan, point: QgsPointXY, reach: float, crs: QgsCoordinateReferenceSystem) -> list[Thing]:
    """The nearest pole and the nearest link. `point` and `reach` are in `crs`."""

    def nearest(layer: QgsVectorLayer | None) -> tuple[float, QgsFeature] | None:
        if layer is None:
            return None
        transform, here = QgsCoordinateTransform(layer.crs(), crs, plan.project), QgsGeometry.fromPointXY(point)
        box = QgsRectangle(point.x() - reach, point.y() - reach, point.x() + reach, point.y() + reach)
        own_box = QgsCoordinateTransform(crs, layer.crs(), plan.project).transformBoundingBox(box)
        found = []
        for feature in layer.getFeatures(QgsFeatureRequest().setFilterRect(own_box)):
            shape = QgsGeometry(feature.geometry())
            shape.transform(transform)
            found.append((shape.distance(here), feature))
        return min((it for it in found if it[0] <= reach), key=lambda it: it[0], default=None)

    poles, links = plan.layer("survey_poles"), plan.layer("survey_links")
    things, pole, site, link = [], nearest(poles), nearest(plan.layer("sites")), nearest(links)
    # Routers are drawn larger than sites, and are the likelier to be meant.
    if pole and (not site or pole[0] <= site[0] + reach / 4):
        things.append(_pole(poles, pole[1]))
    elif site and poles is not None:
        row = QgsFeature(poles.fields())
        row.setGeometry(site[1].geometry())
        row["site_id"] = site[1]["site_id"]
        things.append(_pole(poles, row))
    if link:
        ends = [link[1][end] for end in ("from_id", "to_id")]
        title = f"Link {ends[0]} to {ends[1]}" if all(ends) else "Link"
        things.append(Thing(title, links, link[1], [REJECT_LINK, SEEN_CLEAR, CLEAR_LINK]))
    return things


def _pole(layer: QgsVectorLayer, row: QgsFeature) -> Thing:
    title = f"{row['router_id']} at site {row['site_id']}" if row["router_id"] else f"Site {row['site_id']}"
    return Thing(title, layer, row, [REJECT_POLE, REQUIRE, BUILT, CLEAR_POLE])


def profile_of(plan: Plan, thing: Thing) -> str | None:
    """The path profile as SVG, for a link that the plan rests on."""
    drawings = plan.layer("sheet_links")
    if drawings is None or SEEN_CLEAR not in thing.marks:
        return None
    ends = QgsExpression.createFieldEqualityExpression("ends", f"{thing.row['from_id']}:{thing.row['to_id']}")
    return next((str(feature["profile"]) for feature in drawings.getFeatures(ends) if feature["profile"]), None)
