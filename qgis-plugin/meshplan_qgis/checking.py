"""Check plan, Inspect layer, and Open plan."""

from __future__ import annotations

import tempfile
from pathlib import Path

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputString,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
)

from . import plans, program
from .algorithm import Algorithm
from .arguments import Arguments, Values
from .copies import InputCopies
from .parameters import parameter_name
from .settings import LAYER_TYPES, Setting, all_settings
from .wording import with_labels


def _plan_parameter() -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile("PLAN", "Plan folder", QgsProcessingParameterFile.Behavior.Folder)


class CheckPlan(Algorithm):
    NAME, TITLE = "check", "Check plan"
    HELP = """<p>Recomputes a plan from its layers and inputs, and lists every rule that it breaks.</p>\
<p>You may move a router onto another site, change its Parent, or change which router serves a demand point. \
Edits that are not saved yet are saved first.</p>"""

    def add_parameters(self) -> None:
        self.addParameter(_plan_parameter())
        self.addOutput(QgsProcessingOutputBoolean("VALID", "The plan is valid"))
        self.addOutput(QgsProcessingOutputString("FINDINGS", "Findings"))

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        self.save_edits(self.folder(values, "PLAN", context), context, feedback)
        return True

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        outcome = program.run(["check", "--", str(self.folder(values, "PLAN", context))], feedback, with_labels)
        if outcome is None:
            return {}
        is_valid, findings = outcome.status != program.VIOLATIONS_FOUND, with_labels(outcome.output)
        (feedback.pushInfo if is_valid else feedback.reportError)(findings)
        return {"VALID": is_valid, "FINDINGS": findings}


class OpenPlan(Algorithm):
    NAME, TITLE = "open", "Open plan"
    HELP = "<p>Adds a plan that was made earlier to this project, with its installer sheets.</p>"

    def add_parameters(self) -> None:
        self.addParameter(_plan_parameter())

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        folder = self.folder(values, "PLAN", context)
        self.save_edits(folder, context, feedback)
        if context.project():
            plans.load(folder, context.project())
        return True

    def processAlgorithm(self, *_: object) -> Values:
        return {}


class InspectLayer(Algorithm):
    NAME, TITLE = "inspect", "Inspect layer"
    HELP = """<p>Shows what meshplan would take from a layer: its usable features, ids and heights, and what it would \
warn of or ask.</p><p>For a file that QGIS does not open as a layer, such as a spreadsheet, choose the file.</p>"""
    FIELDS = ("id-field", "height-field")

    @staticmethod
    def roles() -> list[Setting]:
        return [setting for setting in all_settings().values() if setting.type in LAYER_TYPES]

    def add_parameters(self) -> None:
        shapes, labels = [QgsProcessing.SourceType.TypeVectorAnyGeometry], [role.label for role in self.roles()]
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", "Layer", shapes, optional=True))
        self.addParameter(QgsProcessingParameterFile("FILE", "Or a file", optional=True))
        self.addParameter(QgsProcessingParameterEnum("AS", "To be used as", labels, False, None, True, True))
        for option in self.FIELDS:
            setting = all_settings()[f"sites-{option}"]
            label, name = setting.label.partition(": ")[2].capitalize(), parameter_name(option)
            self.addParameter(QgsProcessingParameterField(name, label, None, "INPUT", optional=True))
        self.addOutput(QgsProcessingOutputString("FINDINGS", "Findings"))

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        with tempfile.TemporaryDirectory() as scratch:
            arguments = Arguments(self, values, context, InputCopies(Path(scratch)))
            arguments.take_layers("layer", "INPUT")
            files = arguments.given.get("layer") or [arguments.text("FILE")]
            if not files[0]:
                raise QgsProcessingException("Choose a “Layer”, or a file.")
            flags = [f"--as={role.name}" for role in self.roles() if role.label == arguments.text("AS")]
            for option in self.FIELDS:
                field = arguments.text(parameter_name(option))
                flags += [f"--{option}={field}"] if field else []
            outcome = program.attempt(["inspect", *flags, "--", files[0]], feedback, arguments.reword)
        if outcome is None:
            return {}
        findings = arguments.reword(outcome.output)
        feedback.pushConsoleInfo(findings)
        if outcome.complaint:
            raise QgsProcessingException(outcome.complaint)
        return {"FINDINGS": findings}
