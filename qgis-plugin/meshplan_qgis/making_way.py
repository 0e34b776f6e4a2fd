"""Windows does not replace a file that QGIS has open, so a plan leaves the map while its folder is planned into."""

from __future__ import annotations

import sys
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot

from . import plans

HOLDS_OPEN_FILES = sys.platform == "win32"


class Absence(QObject):
    """Made on the main thread. If no new plan comes, emit `ended`, from any thread, to have the old ones back."""

    ended = pyqtSignal(arguments=[])

    def __init__(self, out: Path, project: QgsProject) -> None:
        super().__init__(project)
        self.project = project
        self.folders = [plan.folder for plan in plans.plans_in(project) if out in (plan.folder, plan.folder.parent)]
        for folder in self.folders:
            # This closes the spare connections, which would else outlive their layers for a while.
            for layer in plans.layers_of(folder, project):
                layer.reload()
            plans.unload(folder, project)
        self.ended.connect(self.bring_back)

    @pyqtSlot()
    def bring_back(self) -> None:
        for folder in reversed(self.folders):
            plans.load(folder, self.project)
        self.deleteLater()


def begin(out: Path, project: QgsProject | None) -> Absence | None:
    return Absence(out, project) if HOLDS_OPEN_FILES and project else None
