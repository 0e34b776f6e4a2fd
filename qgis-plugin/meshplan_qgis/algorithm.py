"""What the plugin's algorithms have in common."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)

from . import plans
from .arguments import Values
from .settings import all_settings


class Algorithm(QgsProcessingAlgorithm):
    NAME = TITLE = HELP = ""

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def createInstance(self) -> Algorithm:
        return type(self)()

    def shortHelpString(self) -> str:
        trouble = self.trouble()
        return f"<p><b>{html.escape(trouble)}</b></p>" if trouble else self.HELP

    @staticmethod
    def trouble() -> str:
        """Why the program cannot be used. The toolbox must list the algorithm all the same, to say so."""
        try:
            all_settings()
        except QgsProcessingException as error:
            return str(error)
        return ""

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        if not self.trouble():
            self.add_parameters()

    def add_parameters(self) -> None:
        raise NotImplementedError

    def checkParameterValues(self, values: Values, context: QgsProcessingContext) -> Any:
        return (False, self.trouble()) if self.trouble() else super().checkParameterValues(values, context)

    def folder(self, values: Values, name: str, context: QgsProcessingContext) -> Path:
        return Path(self.parameterAsString(values, name, context)).resolve()

    @staticmethod
    def save_edits(folder: Path, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        """The program reads the plan's files, so what the planner sees must be in them. For the main thread."""
        for layer in plans.unsaved(folder, context.project()):
            plans.save_edits(layer)
            feedback.pushInfo(f"Your edits to {layer.name()} were saved.")
