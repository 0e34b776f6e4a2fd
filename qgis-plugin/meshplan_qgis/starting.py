"""Write files to edit."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterFolderDestination,
)

from . import program
from .algorithm import Algorithm
from .arguments import Values
from .settings import all_settings
from .wording import with_labels


class WriteStarters(Algorithm):
    NAME, TITLE = "init", "Write files to edit"
    HELP = """<p>Writes three text files, with every line explained. Edit the ones that you need, and name them under \
<b>Advanced Parameters</b> when you plan.</p>\
<p>devices.toml is a <b>catalogue of devices</b> with their prices, radios.toml is for <b>your own radios</b>, and \
meshplan.toml is a <b>project file</b>.</p>"""

    def add_parameters(self) -> None:
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Folder"))

    def processAlgorithm(
        self, values: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        folder = self.folder(values, "OUTPUT", context)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as cause:
            raise QgsProcessingException(f"{folder} cannot be written: {cause}. Choose another folder.") from cause
        radios = f"--profile={all_settings()['profile'].default}"
        outcome = program.run(["init", radios, "--", str(folder / "meshplan.toml")], feedback, with_labels)
        feedback.pushInfo(outcome.output.rpartition("Next: ")[0] if outcome else "")
        return {"OUTPUT": str(folder)}
