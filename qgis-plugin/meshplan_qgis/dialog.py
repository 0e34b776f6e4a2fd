"""Processing's own dialog, with headings, a search, and a way to stop that keeps the plan."""

from __future__ import annotations

import html
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingFeedback
from qgis.PyQt.QtWidgets import QDialogButtonBox, QLineEdit, QWidget

from . import program
from .arguments import Values, is_given
from .parameters import HEADING, is_advanced

try:
    from processing.gui.AlgorithmDialog import AlgorithmDialog
except ImportError:
    # It is no public part of QGIS, and 4.2 has dropped it. The usual dialog then serves, and the menu stops a run.
    AlgorithmDialog = object


class PlanningDialog(AlgorithmDialog):
    def __init__(self, algorithm: QgsProcessingAlgorithm, parent: QWidget | None) -> None:
        super().__init__(algorithm, parent=parent)
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.stop_button = self.buttonBox().addButton("Stop and keep the best so far", role)
        self.stop_button.setEnabled(False)
        self.stop_button.clicked.connect(self.stop)
        # Adding a button shows those that were hidden.
        self.updateRunButtonVisibility()
        self.search = QLineEdit()
        self.search.setPlaceholderText("Find a setting")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self.show_only)
        # Each advanced parameter's words, label and widget.
        self.rows: list[tuple[str, Any, Any]] = []
        for parameter in filter(is_advanced, algorithm.parameterDefinitions()):
            wrapper, heading = self.mainWidget().wrappers[parameter.name()], parameter.metadata().get(HEADING)
            label = wrapper.wrappedLabel()
            self.rows.append((f"{parameter.description()} {parameter.help()}".lower(), label, wrapper.wrappedWidget()))
            if heading:
                label.setText(f"<h3><br>{html.escape(heading)}</h3>{html.escape(label.text())}")
        if self.rows:
            self.rows[0][1].parentWidget().layout().insertWidget(0, self.search)

    def show_only(self, wanted: str) -> None:
        for words, *widgets in self.rows:
            for widget in widgets:
                widget.setVisible(all(word in words for word in wanted.lower().split()))

    def stop(self) -> None:
        self.stop_button.setEnabled(False)
        if self.feedback:
            self.feedback.pushInfo("Stopping, to write the best plan so far.")
            program.stop_and_keep(self.feedback)

    def blockAdditionalControlsWhileRunning(self) -> None:
        super().blockAdditionalControlsWhileRunning()
        self.stop_button.setEnabled(True)

    def resetAdditionalGui(self) -> None:
        super().resetAdditionalGui()
        self.stop_button.setEnabled(False)

    def createProcessingParameters(self, *options: Any) -> Values:
        """Without the empty ones, which would fill the log."""
        return {name: it for name, it in super().createProcessingParameters(*options).items() if is_given(it)}

    def createFeedback(self) -> QgsProcessingFeedback:
        """Processing calls every run that was cancelled a failure."""
        feedback = super().createFeedback()
        report = feedback.reportError
        feedback.reportError = lambda *details: None if feedback.isCanceled() else report(*details)
        return feedback


def planning_dialog(algorithm: QgsProcessingAlgorithm, parent: QWidget | None) -> PlanningDialog | None:
    return None if AlgorithmDialog is object else PlanningDialog(algorithm, parent)
