"""Registers the algorithms and the setting."""

from __future__ import annotations

from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .checking import CheckPlan, InspectLayer, OpenPlan
from .location import PROGRAM_SETTING
from .planning import CompareScenarios, PlanAgain, PlanMesh
from .starting import WriteStarters


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "meshplan"

    def name(self) -> str:
        return "meshplan"

    def icon(self) -> QIcon:
        return QIcon(str(Path(__file__).with_name("icon.svg")))

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        description = "Another meshplan program than the plugin's own"
        ProcessingConfig.addSetting(Setting(self.name(), PROGRAM_SETTING, description, "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(PROGRAM_SETTING)

    def loadAlgorithms(self) -> None:
        for algorithm in (PlanMesh, PlanAgain, CompareScenarios, CheckPlan, InspectLayer, OpenPlan, WriteStarters):
            self.addAlgorithm(algorithm())
