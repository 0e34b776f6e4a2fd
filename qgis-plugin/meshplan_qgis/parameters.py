"""Settings as the parameters of a dialog."""

from __future__ import annotations

from typing import Iterable

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from .settings import LAYER_TYPES, Setting, all_settings
from .wording import SET_IN_QGIS, with_labels

# Set by the plugin itself, or of use only to the library.
NOT_ASKED = ("out", "inherit", "alpha", "demand-height-field", "demand-height-unit")
# By its place, so that False and True do for them in a script.
NO_AND_YES = ["no", "yes"]
# The layers that a city often has several of.
OFTEN_SEVERAL = ("sites", "gateways", "demand", "buildings", "dsm", "dem")
# A second parameter, for a value that is not among the choices: its name, and its label.
OTHER_VALUE = {"profile": ("PROFILE_FILE", "Your own radios"), "region": ("COUNTRY", "Country")}
HEADING = "meshplan/heading"


def parameter_name(setting_name: str) -> str:
    return setting_name.upper().replace("-", "_")


def more_name(setting_name: str) -> str:
    return f"MORE_{parameter_name(setting_name)}"


def asked() -> list[Setting]:
    """Those that a dialog has, in the program's order."""
    return [
        it
        for it in all_settings().values()
        if it.name not in NOT_ASKED and it.name not in SET_IN_QGIS and it.option not in SET_IN_QGIS
    ]


def arranged(
    settings: Iterable[Setting], main: tuple[str, ...], required: tuple[str, ...] = ()
) -> list[QgsProcessingParameterDefinition]:
    """The `main` ones in that order; then the rest as advanced ones, under the program's headings."""
    by_name = {setting.name: setting for setting in settings}
    first = [_parameter(by_name[name], is_optional=name not in required) for name in main]
    advanced: list[QgsProcessingParameterDefinition] = []
    heading = ""
    for setting in by_name.values():
        own = ([] if setting.name in main else [_parameter(setting)]) + _companions(setting)
        title = f"Reading {all_settings()[setting.layer].label.lower()}" if setting.layer and setting.option else None
        if own and heading != (title or setting.group):
            heading = title or setting.group
            own[0].setMetadata({**own[0].metadata(), HEADING: heading})
        advanced += [as_advanced(parameter) for parameter in own]
    return first + advanced


def as_advanced(parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def is_advanced(parameter: QgsProcessingParameterDefinition) -> bool:
    return bool(parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced)


def _parameter(setting: Setting, is_optional: bool = True) -> QgsProcessingParameterDefinition:
    """None has a default: one would override the earlier plan or the project file."""
    common = {"name": parameter_name(setting.name), "description": setting.label, "optional": is_optional}
    sources, numbers, files = QgsProcessing.SourceType, QgsProcessingParameterNumber.Type, QgsProcessingParameterFile
    if setting.name == "forget":
        labels = [it.label for it in asked() if it.name not in ("forget", "from", "survey")]
        parameter = QgsProcessingParameterEnum(options=labels, allowMultiple=True, usesStaticStrings=True, **common)
    elif setting.type in LAYER_TYPES:
        # A boundary may be drawn as a closed line.
        shapes = [sources.TypeVectorPolygon, sources.TypeVectorLine]
        parameter = QgsProcessingParameterFeatureSource(
            types=shapes if setting.type == "polygons" else [sources.TypeVectorAnyGeometry], **common
        )
    elif setting.range:
        number_type = numbers.Double if setting.type == "number" else numbers.Integer
        parameter = QgsProcessingParameterNumber(type=number_type, minValue=setting.range[0], **common)
        parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    elif setting.type in ("file", "folder"):
        parameter = files(behavior=files.Behavior.File if setting.type == "file" else files.Behavior.Folder, **common)
    elif setting.type == "field":
        parameter = QgsProcessingParameterField(parentLayerParameterName=parameter_name(setting.layer or ""), **common)
    elif setting.choices or setting.type == "flag":
        options = setting.choices or NO_AND_YES
        parameter = QgsProcessingParameterEnum(options=options, allowMultiple=setting.repeats, **common)
    else:
        plain = {"raster": QgsProcessingParameterRasterLayer, "crs": QgsProcessingParameterCrs}
        parameter = plain.get(setting.type, QgsProcessingParameterString)(**common)
    several = " Put semicolons between several." if setting.type == "text" and setting.repeats else ""
    default = f" Unless given: {setting.default}." if setting.default else ""
    parameter.setHelp(f"{with_labels(setting.help)}.{several}{default}")
    return parameter


def _companions(setting: Setting) -> list[QgsProcessingParameterDefinition]:
    if setting.name in OFTEN_SEVERAL:
        sources = QgsProcessing.SourceType
        kind = sources.TypeRaster if setting.type == "raster" else sources.TypeVectorAnyGeometry
        label = f"{setting.label}: more layers"
        parameter = QgsProcessingParameterMultipleLayers(more_name(setting.name), label, kind, optional=True)
        parameter.setHelp("Used together with the first. A field that is chosen applies to the layers that have it.")
    elif setting.name in OTHER_VALUE:
        of_type = QgsProcessingParameterFile if setting.type == "choice_or_file" else QgsProcessingParameterString
        parameter = of_type(*OTHER_VALUE[setting.name], optional=True)
        parameter.setHelp(f"In place of “{setting.label}”. {setting.help}.")
    else:
        return []
    return [parameter]
