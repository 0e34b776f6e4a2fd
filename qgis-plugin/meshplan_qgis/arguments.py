"""A dialog's values as the program's flags."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Dict

from qgis.core import NULL, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException

from . import rasters
from .copies import Copy, InputCopies
from .parameters import NO_AND_YES, OTHER_VALUE, asked, more_name, parameter_name
from .settings import LAYER_TYPES, Setting, all_settings, of_project
from .wording import with_labels

Values = Dict[str, Any]


def is_given(value: Any) -> bool:
    return not (value is None or isinstance(value, (str, list)) and not value or value == NULL)


def split(text: str) -> list[str]:
    """At semicolons or line ends. Where there are none, at commas, but for one that may be part of a number."""
    between = r"[;\n]" if re.search(r"[;\n]", text) else r"(?<!\d),|,(?!\d)"
    return [part.strip() for part in re.split(between, text) if part.strip()]


class Arguments:
    """Only what the planner gave, so that the rest comes from the project file or the earlier plan."""

    def __init__(
        self, algorithm: QgsProcessingAlgorithm, values: Values, context: QgsProcessingContext, copies: InputCopies
    ) -> None:
        self.algorithm, self.values, self.context, self.copies = algorithm, values, context, copies
        self.given: dict[str, list[str]] = {}
        self.layers: dict[str, list[Copy]] = {}

    def reword(self, message: str) -> str:
        return with_labels(self.copies.with_layer_names(message))

    def has(self, name: str) -> bool:
        return self.algorithm.parameterDefinition(name) is not None and is_given(self.values.get(name))

    def text(self, name: str) -> str:
        text: str = self.algorithm.parameterAsString(self.values, name, self.context) if self.has(name) else ""
        return text

    def flags(self) -> list[str]:
        """With the project file first, if there is one."""
        # Layers come before their fields.
        for setting in sorted(asked(), key=lambda it: it.type == "field"):
            self.take(setting)
        project, earlier = self.text("PROJECT"), self.given.get("from")
        if earlier:
            self.given["inherit"] = ["true"]
        self.carry_copies([Path(project), *(Path(folder) / "settings.toml" for folder in earlier or [])])
        flags = [f"--{name}={value}" for name, values in self.given.items() for value in values]
        return [str(Path(project).resolve()), *flags] if project else flags

    def take(self, setting: Setting) -> None:
        name, other = parameter_name(setting.name), OTHER_VALUE.get(setting.name, [""])[0]
        arguments = (self.values, name, self.context)
        if setting.type in LAYER_TYPES:
            self.take_layers(setting.name, name)
        elif setting.type == "raster":
            first = [self.algorithm.parameterAsRasterLayer(*arguments)] if self.has(name) else []
            if None in first:
                raise QgsProcessingException(self.algorithm.invalidRasterError(self.values, name))
            layers = first + [layer for layer in self.more_layers(setting.name) if layer not in first]
            self.given.update(rasters.settings_of(setting.name, layers, self.copies) if layers else {})
        elif self.has(other):
            self.given[setting.name] = [self.text(other)]
        elif self.has(name) and setting.type == "field":
            self.take_field(setting, self.text(name))
        elif self.has(name):
            self.given[setting.name] = self.texts(setting, name)

    def texts(self, setting: Setting, name: str) -> list[str]:
        algorithm, arguments = self.algorithm, (self.values, name, self.context)
        if setting.name == "forget":
            labels = algorithm.parameterAsEnumStrings(*arguments)
            return [it.name for it in all_settings().values() if it.label in labels]
        if setting.choices or setting.type == "flag":
            places = (
                algorithm.parameterAsEnums(*arguments) if setting.repeats else [algorithm.parameterAsEnum(*arguments)]
            )
            return [(setting.choices or NO_AND_YES)[place] for place in places]
        if setting.range:
            number = algorithm.parameterAsDouble(*arguments)
            return [repr(number) if setting.type == "number" else str(round(number))]
        if setting.type == "crs":
            crs = algorithm.parameterAsCrs(*arguments)
            return [rasters.crs_text(crs)] if crs.isValid() else []
        return split(self.text(name)) if setting.type == "text" and setting.repeats else [self.text(name)]

    def more_layers(self, role: str) -> list[Any]:
        name = more_name(role)
        layers = self.algorithm.parameterAsLayerList(self.values, name, self.context) if self.has(name) else []
        if isinstance(self.values.get(name), list) and len(layers) < len(self.values[name]):
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.values, name))
        return layers

    def take_layers(self, role: str, name: str) -> None:
        first = [self.algorithm.parameterAsSource(self.values, name, self.context)] if self.has(name) else []
        if None in first:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.values, name))
        more = self.more_layers(role)
        same = self.algorithm.parameterAsVectorLayer(self.values, name, self.context) if first and more else None
        sources = first + [layer for layer in more if layer is not same]
        if sources:
            self.layers[role] = [self.copies.add(role, source, self.context) for source in sources]
            self.given[role] = [str(copy.path) for copy in self.layers[role]]

    def take_field(self, setting: Setting, field: str) -> None:
        role = setting.layer or ""
        names = [copy.field_names.get(field) for copy in self.layers.get(role, [])]
        if len(set(names)) <= 1 or not setting.option or "|" in field:
            self.given[setting.name] = [next(filter(None, names), field)]
        else:
            options = [f"|{setting.option}={name}" if name else "" for name in names]
            self.given[role] = [path + option for path, option in zip(self.given[role], options)]

    def carry_copies(self, files: list[Path]) -> None:
        """For each layer that the dialog leaves to these files, of which the first wins."""
        settled = set(self.given) | set(self.given.get("forget", []))
        for file in filter(Path.is_file, files):
            for setting in of_project(file).values():
                if setting.values and setting.name not in settled and setting.type in (*LAYER_TYPES, "raster"):
                    carried = [self.copies.carry(setting.name, value) for value in setting.values]
                    self.given.update({setting.name: carried} if carried != setting.values else {})
                    settled.add(setting.name)
