"""Running the meshplan program."""

from __future__ import annotations

import weakref
from dataclasses import dataclass
from typing import Callable

from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QProcess

from .location import HOW_TO_GET_IT, environment_for, find_program

POLL_MS = 100
VIOLATIONS_FOUND = 1

# The runs that are under way, and those that have been asked to stop, known by their feedback.
_running: list[QgsProcessingFeedback] = []
_stopping: weakref.WeakSet[QgsProcessingFeedback] = weakref.WeakSet()


@dataclass
class Outcome:
    status: int
    output: str
    # What it said of an error, if anything.
    complaint: str


def stop_and_keep(feedback: QgsProcessingFeedback) -> None:
    """Ends the search of the run that reports to this feedback. The best plan so far is then written."""
    _stopping.add(feedback)


def under_way() -> list[QgsProcessingFeedback]:
    return list(_running)


def attempt(
    arguments: list[str], feedback: QgsProcessingFeedback, reword: Callable[[str], str] = str
) -> Outcome | None:
    """Passes on its messages as they come. None if cancelled, which leaves an earlier plan whole."""
    # QProcess opens no console window from a program that has none.
    process, path = QProcess(), find_program()
    process.setProcessEnvironment(environment_for(path))
    process.start(path, arguments)
    if not process.waitForStarted():
        raise QgsProcessingException(
            f"{path} cannot be started: {process.errorString()}. If this computer runs only approved programs, ask "
            f"for it to be approved. Otherwise: {HOW_TO_GET_IT}"
        )
    _running.append(feedback)
    try:
        return _follow(process, feedback, reword)
    finally:
        _running.remove(feedback)


def _follow(process: QProcess, feedback: QgsProcessingFeedback, reword: Callable[[str], str]) -> Outcome | None:
    complaints: list[str] = []
    unfinished, is_running = b"", True
    while is_running:
        is_running = not process.waitForFinished(POLL_MS) and process.state() != QProcess.ProcessState.NotRunning
        *lines, unfinished = (unfinished + process.readAllStandardError().data()).split(b"\n")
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
        process.exitCode(), process.readAllStandardOutput().data().decode(errors="replace"), "\n".join(complaints)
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
