"""Registers the algorithms and the setting."""

from __future__ import annotations

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider

from .checking import CheckPlan, InspectLayer, OpenPlan
from .planning import CompareScenarios, PlanAgain, PlanMesh
from .program import PROGRAM_SETTING
from .starting import WriteStarters


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "meshplan"

    def name(self) -> str:
        return "meshplan"

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        description = "The meshplan program, if it is not on PATH"
        ProcessingConfig.addSetting(Setting(self.name(), PROGRAM_SETTING, description, "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(PROGRAM_SETTING)

    def loadAlgorithms(self) -> None:
        for algorithm in (PlanMesh, PlanAgain, CompareScenarios, CheckPlan, InspectLayer, OpenPlan, WriteStarters):
            self.addAlgorithm(algorithm())
