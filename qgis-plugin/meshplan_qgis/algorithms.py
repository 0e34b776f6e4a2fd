"""Plan mesh, and Check plan."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Dict

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputFile,
    QgsProcessingOutputString,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from . import program
from .layers import InputCopies, load_plan
from .options import ADVANCED, COMMON, Kind, Option

Values = Dict[str, Any]

PLAN_HELP = """<p>Finds the cheapest valid Wi-Fi mesh that it can for your layers, and adds it to the map.</p>
<p><b>Candidate sites</b> are where a router may stand. <b>Gateways</b> have an Internet connection. <b>Demand</b> is \
what to serve; a polygon counts as a point inside it. Filters and "Selected features only" are honoured.</p>
<p>Give <b>Buildings</b> if you have them. Without them, links may run through walls.</p>
<p>Costs, budgets, rooftops, rasters and planning again after a survey are under <b>Advanced Parameters</b>. Rest the \
pointer on an option to see what it does.</p>
<p>The <b>plan folder</b> also gets a report, work orders, KML and GPX for crews, and a copy of the layers used. \
Choose a folder of your own to keep them.</p>"""

CHECK_HELP = """<p>Recomputes a plan from its layers and inputs, and lists every rule that it breaks.</p>
<p>You may move a router onto another site, change its Parent, or change which router serves a demand point. \
Save your edits first.</p>"""


class PlanMesh(QgsProcessingAlgorithm):
    plan: Path | None = None

    def name(self) -> str:
        return "plan"

    def displayName(self) -> str:
        return "Plan mesh"

    def shortHelpString(self) -> str:
        return PLAN_HELP

    def createInstance(self) -> PlanMesh:
        return PlanMesh()

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        for option in COMMON + ADVANCED:
            self.addParameter(option.parameter(is_advanced=option in ADVANCED))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Plan folder"))
        self.addOutput(QgsProcessingOutputFile("REPORT", "Report"))

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        program.find_program()
        plan = Path(self.parameterAsString(values, "OUTPUT", context)).resolve()
        copies, outcome = InputCopies(plan), None
        try:
            arguments = ["plan", "--progress", f"--out={plan}"]
            for option in COMMON + ADVANCED:
                if values.get(option.name) not in (None, ""):
                    texts = self.texts(option, values, context, copies)
                    arguments += texts if option.flag == "project" else [f"--{option.flag}={text}" for text in texts]
            outcome = program.run(arguments, feedback)
        finally:
            if outcome is None:
                copies.discard()
        if outcome is None:
            return {}
        copies.discard_earlier()
        feedback.pushInfo(outcome.output)
        self.plan = plan
        return {"OUTPUT": str(plan), "REPORT": str(plan / "report.html")}

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> Values:
        """Runs on QGIS's main thread, where layers may be added."""
        if self.plan and context.project():
            load_plan(self.plan, context.project())
        return {}

    def texts(self, option: Option, values: Values, context: QgsProcessingContext, copies: InputCopies) -> list[str]:
        """The option's value as the program takes it; a list gives several."""
        if option.kind in (Kind.LAYER, Kind.POLYGONS):
            source = self.parameterAsSource(values, option.name, context)
            if source is None:
                raise QgsProcessingException(self.invalidSourceError(values, option.name))
            return [str(copies.add(option.flag, source, context))]
        if option.kind is Kind.RASTER:
            return [self.parameterAsRasterLayer(values, option.name, context).source()]
        if option.kind is Kind.CHOICE:
            return [option.choices[self.parameterAsEnum(values, option.name, context)]]
        if option.kind is Kind.NUMBER:
            return [repr(self.parameterAsDouble(values, option.name, context))]
        if option.kind is Kind.WHOLE:
            return [str(self.parameterAsInt(values, option.name, context))]
        if option.kind is Kind.CRS:
            crs = self.parameterAsCrs(values, option.name, context)
            return [crs.authid() if crs.authid().startswith("EPSG") else crs.toWkt()] if crs.isValid() else []
        text: str = self.parameterAsString(values, option.name, context)
        return [part for part in (text.split(",") if option.kind is Kind.LIST else [text]) if part.strip()]


class CheckPlan(QgsProcessingAlgorithm):
    def name(self) -> str:
        return "check"

    def displayName(self) -> str:
        return "Check plan"

    def shortHelpString(self) -> str:
        return CHECK_HELP

    def createInstance(self) -> CheckPlan:
        return CheckPlan()

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        self.addParameter(QgsProcessingParameterFile("PLAN", "Plan folder", QgsProcessingParameterFile.Behavior.Folder))
        self.addOutput(QgsProcessingOutputBoolean("VALID", "The plan is valid"))
        self.addOutput(QgsProcessingOutputString("FINDINGS", "Findings"))

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        outcome = program.run(["check", "--", self.parameterAsFile(values, "PLAN", context)], feedback)
        if outcome is None:
            return {}
        is_valid = outcome.status != program.VIOLATIONS_FOUND
        (feedback.pushInfo if is_valid else feedback.reportError)(outcome.output)
        return {"VALID": is_valid, "FINDINGS": outcome.output}
