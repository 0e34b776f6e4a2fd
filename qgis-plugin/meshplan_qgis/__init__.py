"""meshplan in the Processing Toolbox and on the map. All planning is done by the meshplan program."""

from typing import Any

from .plugin import Plugin


def classFactory(interface: Any) -> Plugin:
    return Plugin(interface)
