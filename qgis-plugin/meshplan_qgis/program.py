"""Finding and running the meshplan program."""

from __future__ import annotations

import shutil
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QProcess

PROGRAM_SETTING = "MESHPLAN_PROGRAM"
HOW_TO_GET_IT = (
    "Install it as docs/install.md in meshplan's source describes, or ask whoever looks after this computer to. "
    "Then name it under Settings > Options > Processing > Providers > meshplan."
)
POLL_MS = 100
VIOLATIONS_FOUND = 1

# The runs that have been asked to stop, known by their feedback.
_stopping: weakref.WeakSet[QgsProcessingFeedback] = weakref.WeakSet()


@dataclass
class Outcome:
    status: int
    output: str
    # What it said of an error, if anything.
    complaint: str


def find_program() -> str:
    named = ProcessingConfig.getSetting(PROGRAM_SETTING)
    if named:
        found = shutil.which(str(named))
        cause = f"The meshplan program is not at {named}."
    else:
        # A QGIS started from the desktop seldom has Cargo's folder on its PATH.
        found = shutil.which("meshplan") or shutil.which("meshplan", path=str(Path.home() / ".cargo" / "bin"))
        cause = "The meshplan program was not found."
    if not found:
        raise QgsProcessingException(f"{cause} {HOW_TO_GET_IT}")
    return found


def stop_and_keep(feedback: QgsProcessingFeedback) -> None:
    """Ends the search of the run that reports to this feedback. The best plan so far is then written."""
    _stopping.add(feedback)


def attempt(
    arguments: list[str], feedback: QgsProcessingFeedback, reword: Callable[[str], str] = str
) -> Outcome | None:
    """Passes on its messages as they come. None if cancelled, which leaves an earlier plan whole."""
    process = QProcess()
    process.start(find_program(), arguments)
    if not process.waitForStarted():
        raise QgsProcessingException(
            f"The meshplan program cannot be started: {process.errorString()}. {HOW_TO_GET_IT}"
        )
    complaints: list[str] = []
    unfinished, is_running = b"", True
    while is_running:
        is_running = not process.waitForFinished(POLL_MS) and process.state() != QProcess.ProcessState.NotRunning
        *lines, unfinished = (unfinished + bytes(process.readAllStandardError())).split(b"\n")
        texts = [reword(line.decode(errors="replace").rstrip()) for line in lines]
        complaints += [text.replace("error: ", "", 1) for text in texts if not relay(text, feedback)]
        if is_running and feedback in _stopping:
            _stopping.discard(feedback)
            process.write(b"stop\n")
        if is_running and feedback.isCanceled():
            process.kill()
            process.waitForFinished()
            feedback.pushInfo("Cancelled. Nothing was changed.")
            return None
    if process.exitStatus() != QProcess.ExitStatus.NormalExit:
        raise QgsProcessingException("\n".join(complaints) or "meshplan ended without saying why.")
    return Outcome(
        process.exitCode(), bytes(process.readAllStandardOutput()).decode(errors="replace"), "\n".join(complaints)
    )


def run(arguments: list[str], feedback: QgsProcessingFeedback, reword: Callable[[str], str] = str) -> Outcome | None:
    """The same, but an error is raised."""
    outcome = attempt(arguments, feedback, reword)
    if outcome and outcome.status > VIOLATIONS_FOUND:
        raise QgsProcessingException(outcome.complaint or "meshplan ended without saying why.")
    return outcome


def relay(line: str, feedback: QgsProcessingFeedback) -> bool:
    """False for a line that is part of an error."""
    kind, _, text = line.partition(": ")
    if kind == "progress" and text.isdigit():
        feedback.setProgress(int(text))
    elif kind == "stage":
        feedback.setProgress(0)
        feedback.setProgressText(text)
    elif kind == "note":
        feedback.pushInfo(text)
    elif kind == "warning":
        feedback.pushWarning(text)
    else:
        return False
    return True
