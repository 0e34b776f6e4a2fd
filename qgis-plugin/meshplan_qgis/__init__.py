"""meshplan in the Processing Toolbox. All planning is done by the meshplan program."""

from .provider import Plugin


def classFactory(_interface: object) -> Plugin:
    return Plugin()
