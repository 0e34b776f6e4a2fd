"""The dialog's options. Each is named as the program's flag is, so its messages point to the right one."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)


class Kind(Enum):
    LAYER = auto()
    POLYGONS = auto()
    RASTER = auto()
    FIELD = auto()
    NUMBER = auto()
    WHOLE = auto()
    CHOICE = auto()
    LIST = auto()
    FILE = auto()
    FOLDER = auto()
    CRS = auto()


@dataclass(frozen=True)
class Option:
    flag: str
    kind: Kind
    label: str
    help: str
    # For a field, the flag of its layer.
    of: str = ""
    # Saved models and scripts hold a choice by its place, so new ones go last.
    choices: tuple[str, ...] = ()
    is_required: bool = False
    # The choice that a required one starts with.
    default: str = ""
    # For a second option of one flag.
    own_name: str = ""

    @property
    def name(self) -> str:
        return self.own_name or parameter_name(self.flag)

    def parameter(self, is_advanced: bool) -> QgsProcessingParameterDefinition:
        common = {"name": self.name, "description": self.label, "optional": not self.is_required}
        if self.kind in (Kind.LAYER, Kind.POLYGONS):
            sources = QgsProcessing.SourceType
            shape = sources.TypeVectorAnyGeometry if self.kind is Kind.LAYER else sources.TypeVectorPolygon
            parameter = QgsProcessingParameterFeatureSource(types=[shape], **common)
        elif self.kind in (Kind.NUMBER, Kind.WHOLE):
            types = QgsProcessingParameterNumber.Type
            number_type = types.Double if self.kind is Kind.NUMBER else types.Integer
            parameter = QgsProcessingParameterNumber(type=number_type, minValue=0, **common)
        elif self.kind in (Kind.FILE, Kind.FOLDER):
            behaviours = QgsProcessingParameterFile.Behavior
            behaviour = behaviours.File if self.kind is Kind.FILE else behaviours.Folder
            parameter = QgsProcessingParameterFile(behavior=behaviour, **common)
        elif self.kind is Kind.FIELD:
            parameter = QgsProcessingParameterField(parentLayerParameterName=parameter_name(self.of), **common)
        elif self.kind is Kind.CHOICE:
            default = self.choices.index(self.default) if self.is_required else None
            parameter = QgsProcessingParameterEnum(options=list(self.choices), defaultValue=default, **common)
        else:
            plain = {Kind.RASTER: QgsProcessingParameterRasterLayer, Kind.CRS: QgsProcessingParameterCrs}
            parameter = plain.get(self.kind, QgsProcessingParameterString)(**common)
        parameter.setHelp(f"{self.help} (--{self.flag})")
        if is_advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        return parameter


def parameter_name(flag: str) -> str:
    return flag.upper().replace("-", "_")


# fmt: off
COMMON = [
    Option("sites", Kind.LAYER, "Candidate sites", "Poles and lights where a router may stand.", is_required=True),
    Option("gateways", Kind.LAYER, "Gateways", "Where the mesh reaches the Internet.", is_required=True),
    Option("demand", Kind.LAYER, "Demand", "Addresses, stops or blocks to serve.", is_required=True),
    Option("demand-field", Kind.FIELD, "Users or households at each", "Without it, each point is one.", of="demand"),
    Option("demand-mbps", Kind.NUMBER, "Mbps for each", "0.512 a point, or 1 a user, unless given."),
    Option("buildings", Kind.POLYGONS, "Buildings", "Without them, links may run through buildings."),
    Option("buildings-height-field", Kind.FIELD, "Building height", "A field called height is found.", of="buildings"),
    Option("profile", Kind.CHOICE, "Radios", "Only the outdoor ones count clients' airtime. paper is ILSearch's.",
           choices=("wifi6", "wifi5", "paper", "wifi6-outdoor", "wifi5-outdoor"), is_required=True,
           default="wifi6-outdoor"),
]

ADVANCED = [
    Option("sites-id-field", Kind.FIELD, "Site id", "Shown to crews.", of="sites"),
    Option("sites-height-field", Kind.FIELD, "Antenna height", "Above the ground; 6 m unless given.", of="sites"),
    Option("sites-height-unit", Kind.CHOICE, "Unit of antenna heights", "For bare numbers.", choices=("m", "ft")),
    Option("sites-status-field", Kind.FIELD, "Site status", "existing, required or excluded.", of="sites"),
    Option("sites-cost-field", Kind.FIELD, "Site cost", "Beside the router's own.", of="sites"),
    Option("router-cost", Kind.NUMBER, "Cost of a router", "In any currency."),
    Option("budget", Kind.NUMBER, "Budget", "Serves the most that this money can."),
    Option("max-routers", Kind.WHOLE, "Most routers", "Serves the most that this many can."),
    Option("coverage", Kind.NUMBER, "Coverage target (%)", "The cheapest plan that serves this share."),
    Option("priority-field", Kind.FIELD, "Priority", "Weighs demand when not all can be served.", of="demand"),
    Option("oversubscription", Kind.NUMBER, "Oversubscription", "20 means that one in twenty is active at once."),
    Option("demand-grid-m", Kind.NUMBER, "Grid for polygons (m)", "Spreads each polygon's demand over points."),
    Option("area", Kind.POLYGONS, "Area", "Plans only within these polygons."),
    Option("excluded", Kind.LAYER, "Excluded sites or areas", "No router may stand here."),
    Option("buildings-height-unit", Kind.CHOICE, "Unit of building heights", "For bare numbers.", choices=("m", "ft")),
    Option("rooftops", Kind.CHOICE, "Rooftop sites", "Adds sites on the buildings.", choices=("highest", "corners")),
    Option("buildings-cost", Kind.NUMBER, "Cost of a rooftop", "Beside the router's own."),
    Option("dsm", Kind.RASTER, "Surface model", "Ground, buildings and trees."),
    Option("dem", Kind.RASTER, "Terrain model", "The bare ground."),
    Option("region", Kind.CHOICE, "Region", "Whose channels to use.", choices=("us-eu", "us", "us-no-dfs", "eu")),
    Option("region", Kind.LIST, "Country", "Its code, such as ca or de, in place of a region.", own_name="COUNTRY"),
    Option("headroom", Kind.NUMBER, "Headroom (%)", "Airtime kept free for bursts and other people's networks."),
    Option("max-hops", Kind.WHOLE, "Most hops", "Between a router and its gateway; 4 unless given."),
    Option("feeders", Kind.CHOICE, "Aimed links", "They carry traffic far from the gateways.",
           choices=("60ghz", "5ghz", "none")),
    Option("feeders", Kind.CHOICE, "Aimed links in a second band", "To allow both.", choices=("5ghz", "60ghz"),
           own_name="MORE_FEEDERS"),
    Option("feeder-cost", Kind.NUMBER, "Cost of an aimed radio", "Half a router unless given."),
    Option("devices", Kind.FILE, "Catalogue of devices", "The routers and aimed radios that you buy, with prices."),
    Option("protect-mbps", Kind.NUMBER, "Most that a failure may cut off (Mbps)", "0 protects every link and router."),
    Option("fibre", Kind.LAYER, "Possible fibre points", "Places that could become gateways."),
    Option("fibre-cost-field", Kind.FIELD, "Fibre cost", "What connecting each costs.", of="fibre"),
    Option("max-new-gateways", Kind.WHOLE, "Most new gateways", "1 unless given."),
    Option("from", Kind.FOLDER, "Earlier plan", "Changes it as little as possible."),
    Option("reject-site", Kind.LIST, "Rejected sites", "Router or site ids, with commas between."),
    Option("reject-link", Kind.LIST, "Rejected links", "Such as R4:R7, with commas between."),
    Option("output-crs", Kind.CRS, "CRS of the GeoPackage", "WGS 84 unless given."),
    Option("time-limit", Kind.NUMBER, "Seconds to search", "In place of the usual amount of work."),
    Option("project", Kind.FILE, "Project file", "For any other setting. This dialog wins over it."),
]
# fmt: on
