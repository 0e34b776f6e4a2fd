"""Plan mesh, Plan again, and Compare scenarios."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputHtml,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)
from qgis.PyQt.QtWidgets import QWidget

from . import making_way, plans, program
from .algorithm import Algorithm
from .arguments import Arguments, Values, is_given, split
from .copies import InputCopies
from .location import find_program
from .parameters import arranged, as_advanced, asked, more_name, parameter_name
from .settings import Setting

LAYERS = ("sites", "gateways", "demand")


class Planning(Algorithm):
    """Runs the program into a folder, with every setting that a planner needs."""

    MAIN: tuple[str, ...] = ()
    REQUIRED: tuple[str, ...] = ()
    OUTPUT_LABEL, REPORT_FILE = "Plan folder", "report.html"
    # The plans to add to the map.
    written: tuple[Path, ...] = ()
    absence: making_way.Absence | None = None

    def add_parameters(self) -> None:
        for parameter in arranged(asked(), self.MAIN, self.REQUIRED):
            self.addParameter(parameter)
        project = QgsProcessingParameterFile("PROJECT", "Project file", extension="toml", optional=True)
        project.setHelp("Settings to start from. What is given in this dialog wins over them.")
        self.addParameter(as_advanced(project))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", self.OUTPUT_LABEL))
        self.addOutput(QgsProcessingOutputHtml("REPORT", "Report"))

    def createCustomParametersWidget(self, parent: QWidget | None = None) -> QWidget | None:
        from .dialog import planning_dialog

        return planning_dialog(self, parent)

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        """Runs on QGIS's main thread, where layers may be saved."""
        if is_given(values.get("FROM")):
            self.save_edits(self.folder(values, "FROM", context), context, feedback)
        out = self.folder(values, "OUTPUT", context)
        for layer in plans.unsaved(out, context.project()):
            raise QgsProcessingException(
                f"{layer.name()} has unsaved edits, which a new plan in {out} would overwrite. "
                "To plan with them, run “Plan again” into another folder. To drop them, stop editing without saving."
            )
        self.absence = making_way.begin(out, context.project())
        return True

    def command(self, _arguments: Arguments) -> list[str]:
        return ["plan"]

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        try:
            return self.plan(values, context, feedback)
        finally:
            if self.absence and not self.written:
                self.absence.ended.emit()

    def plan(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        find_program()
        out = self.folder(values, "OUTPUT", context)
        arguments, outcome = Arguments(self, values, context, InputCopies(out)), None
        try:
            command = [*self.command(arguments), *arguments.flags(), "--progress", "--listen", f"--out={out}"]
            outcome = program.attempt(command, feedback, arguments.reword)
        finally:
            # Where one scenario fails, the rest are still written.
            if not (outcome and outcome.output):
                arguments.copies.discard()
        if outcome is None:
            return {}
        if not outcome.output:
            raise QgsProcessingException(outcome.complaint or "meshplan ended without saying why.")
        arguments.copies.discard_earlier()
        feedback.pushInfo(arguments.reword(outcome.output.rpartition("Next: open")[0]))
        if outcome.complaint:
            feedback.reportError(outcome.complaint)
        if Path(QgsProcessingUtils.tempFolder()).resolve() in out.parents:
            feedback.pushWarning(
                f"QGIS deletes this folder when it closes. To keep it, choose a “{self.OUTPUT_LABEL}”."
            )
        self.written = self.plans_in(out)
        return {"OUTPUT": str(out), "REPORT": str(out / self.REPORT_FILE)}

    def plans_in(self, out: Path) -> tuple[Path, ...]:
        return (out,)

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> Values:
        """Runs on QGIS's main thread, where layers may be added."""
        for folder in self.written if context.project() else ():
            plans.load(folder, context.project())
        if self.absence and self.written:
            self.absence.deleteLater()
        return {}


class PlanMesh(Planning):
    NAME, TITLE = "plan", "Plan mesh"
    MAIN = (*LAYERS, "demand-field", "demand-mbps", "buildings", "districts", "profile", "router-cost", "currency")
    REQUIRED = LAYERS
    HELP = """<p>Finds the cheapest valid Wi-Fi mesh that it can for your layers, and adds it to the map.</p>\
<p><b>Candidate sites</b> are where a router may stand. <b>Gateways</b> have an Internet connection. <b>Demand</b> is \
what to serve; a polygon counts as a point inside it. Filters and "Selected features only" are honoured.</p>\
<p>Give <b>Buildings</b> if you have them. Without them, links may run through walls.</p>\
<p>More layers, budgets, aimed links and all the rest are under <b>Advanced Parameters</b>. Rest the pointer on an \
option to see what it does.</p>\
<p>The <b>plan folder</b> also gets a report, sheets and work orders for crews, and a copy of the layers used. \
Choose a folder of your own to keep them.</p>"""

    def checkParameterValues(self, values: Values, context: QgsProcessingContext) -> Any:
        """A script may leave the layers to a project file, an earlier plan, or the lists of more layers."""
        has_source = any(is_given(values.get(name)) for name in ("PROJECT", "FROM"))
        excused = [parameter_name(it) for it in LAYERS if has_source or is_given(values.get(more_name(it)))]
        if all(is_given(values.get(name)) for name in excused) or self.trouble():
            return super().checkParameterValues(values, context)
        for parameter in self.parameterDefinitions():
            value = values.get(parameter.name())
            if (is_given(value) or parameter.name() not in excused) and not parameter.checkValueIsAcceptable(
                value, context
            ):
                return False, f"“{parameter.description()}” cannot be {value}."
        return True, ""


class PlanAgain(Planning):
    NAME, TITLE = "again", "Plan again"
    MAIN = ("from", "survey", "reject-site", "reject-link", "budget", "forget")
    REQUIRED = ("from",)
    OUTPUT_LABEL = "New plan folder"
    HELP = """<p>Makes a new plan that changes the earlier one as little as it can.</p>\
<p>It takes in the routers that you have moved, what you have marked on the map, and the survey in the plan's \
GeoPackage. Edits that are not saved yet are saved first.</p>\
<p>Whatever you leave empty stays as the earlier plan had it, its layers too. If one of your layers has changed since, \
choose it again under <b>Advanced Parameters</b>.</p>"""


class CompareScenarios(Planning):
    NAME, TITLE = "compare", "Compare scenarios"
    MAIN = ("from", *LAYERS)
    OUTPUT_LABEL, REPORT_FILE = "Folder for the comparison", "compare.html"
    HELP = """<p>Sets plans side by side: what each serves, and for how much.</p>\
<p>It compares the <b>plans in this project</b> as they stand, and one new plan for each of the <b>values to try</b>, \
such as three budgets.</p>\
<p>Those start from the <b>earlier plan</b> if you name one, and else from the layers and settings given here. \
A project file's own scenarios are planned too.</p>"""

    @staticmethod
    def variable() -> list[Setting]:
        return [it for it in asked() if it.range or it.choices or it.type == "flag"]

    def add_parameters(self) -> None:
        labels = [setting.label for setting in self.variable()]
        self.addParameter(QgsProcessingParameterBoolean("OPEN_PLANS", "Include the plans in this project", True))
        self.addParameter(QgsProcessingParameterEnum("SWEEP", "Setting to vary", labels, False, None, True, True))
        values = QgsProcessingParameterString("VALUES", "Values to try", optional=True)
        values.setHelp("With semicolons between, such as 50000; 100000; 200000.")
        self.addParameter(values)
        super().add_parameters()

    def prepareAlgorithm(self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        is_wanted = context.project() and self.parameterAsBoolean(values, "OPEN_PLANS", context)
        out, found = self.folder(values, "OUTPUT", context), plans.plans_in(context.project()) if is_wanted else []
        self.finished = [plan.folder for plan in reversed(found) if plan.folder.parent != out]
        return super().prepareAlgorithm(values, context, feedback)

    def command(self, arguments: Arguments) -> list[str]:
        varied = [f"--sweep={it.name}" for it in self.variable() if it.label == arguments.text("SWEEP")]
        values = [f"--value={value}" for value in split(arguments.text("VALUES"))]
        if bool(varied) != bool(values):
            raise QgsProcessingException("Give both “Setting to vary” and “Values to try”, or neither.")
        if not (varied or self.finished or arguments.has("PROJECT")):
            raise QgsProcessingException("There is nothing to compare. Choose a “Setting to vary”, or open some plans.")
        return ["compare", *varied, *values, *(f"--with={folder}" for folder in self.finished)]

    def plans_in(self, out: Path) -> tuple[Path, ...]:
        scenarios = json.loads((out / "summary.json").read_text(encoding="utf-8"))["scenarios"]
        folders = [out / scenario["folder"] for scenario in scenarios if scenario["folder"]]
        return tuple(folder for folder in folders if folder.parent == out)
