"""The program's messages, with the dialog's labels in place of flags."""

from __future__ import annotations

import re

from .settings import Setting, all_settings

_SOURCE = "Layer Properties > Source"
# What QGIS settles when it opens a layer, and where.
SET_IN_QGIS = {
    "crs": f"its CRS under {_SOURCE}",
    "where": "its filter (Layer > Filter)",
    "encoding": f"its encoding under {_SOURCE}",
    "layer": "the layer that you add to the project",
    "date-order": "its filter (Layer > Filter)",
    "swap-xy": "the tool “Swap X and Y coordinates”",
    "x-field": "the X field of the Data Source Manager",
    "y-field": "the Y field of the Data Source Manager",
    "wkt-field": "the geometry field of the Data Source Manager",
    "dsm-crs": f"the surface model's CRS under {_SOURCE}",
    "dem-crs": f"the terrain model's CRS under {_SOURCE}",
    "dsm-no-data": "the surface model's no-data value under Layer Properties > Transparency",
    "dem-no-data": "the terrain model's no-data value under Layer Properties > Transparency",
}
_COMMANDS = {
    "meshplan plan --from THIS_FOLDER --out NEW_FOLDER": "run “Plan again”.",
    "`meshplan plan --from`": "“Plan again”",
    "Plan again with --from": "Run “Plan again”",
    "`meshplan plan`": "“Plan mesh”",
    "`plan`": "“Plan mesh”",
    "give another name: meshplan init OTHER.toml": "choose another folder",
    "meshplan init": "“Write files to edit”",
    "; choose another with --as": "",
    "; --json lists them all": "",
}
# Quoted text is the planner's own, and is left as it is.
_FLAG = re.compile(r'setting "(?P<named>[a-z-]+)"|"[^"\n]*"|--(?P<flag>[a-z][a-z-]*)(?: (?P<value>[\w:.-]*\w))?')


def with_labels(message: str) -> str:
    for command, words in _COMMANDS.items():
        message = message.replace(command, words)
    return _FLAG.sub(_relabelled, message)


def _relabelled(match: re.Match[str]) -> str:
    setting, value = all_settings().get(match["named"] or match["flag"] or ""), match["value"]
    if setting is None:
        return match[0]
    place = SET_IN_QGIS.get(setting.name) or SET_IN_QGIS.get(setting.option or "")
    label = place or f"“{setting.label}”"
    if value is None or value in ("FILE", "FOLDER", "NAME", "EPSG:CODE"):
        return label
    return f"{label} = {value}" if _is_value(setting, value) else f"{label} {value}"


def _is_value(setting: Setting, word: str) -> bool:
    return word in setting.choices or word == "none" or word[0].isdigit()
