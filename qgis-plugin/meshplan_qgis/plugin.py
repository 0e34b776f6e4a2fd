"""The plugin in QGIS's window: the map's right-click menu, and its own."""

from __future__ import annotations

import re
from functools import partial
from typing import Any, Callable

from qgis.core import QgsApplication, QgsPointXY, QgsProcessingException, QgsProject
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import QByteArray, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QPixmap
from qgis.PyQt.QtWidgets import QDialog, QLabel, QMenu, QPushButton, QVBoxLayout

from . import marks, program, sample
from .arguments import Values
from .plans import Plan, plans_in
from .provider import Provider

REACH_PX = 10
PROFILE_ZOOM = 3


class Plugin:
    def __init__(self, interface: Any) -> None:
        self.interface = interface
        self.provider: Provider | None = None
        self.menu: QMenu | None = None
        # The last one opened, which would else be collected.
        self.dialog: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.menu = self.interface.pluginMenu().addMenu("meshplan")
        self.menu.aboutToShow.connect(self.fill_own_menu)
        self.fill_own_menu()
        self.interface.mapCanvas().contextMenuAboutToShow.connect(self.on_right_click)

    def unload(self) -> None:
        if self.menu is not None:
            self.interface.mapCanvas().contextMenuAboutToShow.disconnect(self.on_right_click)
            self.interface.pluginMenu().removeAction(self.menu.menuAction())
            self.menu = None
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None

    def add(self, menu: QMenu, text: str, act: Callable[[], object]) -> Any:
        def guarded(*_: object) -> None:
            try:
                act()
            except QgsProcessingException as error:
                self.interface.messageBar().pushCritical("meshplan", str(error).replace("<", "&lt;"))

        action: Any = menu.addAction(text)
        action.triggered.connect(guarded)
        return action

    def fill_own_menu(self) -> None:
        """The dialogs, filled in with the plan that is shown."""
        if self.menu is None or self.provider is None:
            return
        self.menu.clear()
        plan = next(iter(plans_in(QgsProject.instance(), only_shown=True)), None)
        again = {"FROM": str(plan.folder), "OUTPUT": str(plan.next_folder())} if plan else {}
        own = {"PLAN": str(plan.folder)} if plan else {}
        dialogs = {"inspect": {}, "plan": {}, "again": again, "check": own, "compare": {}, "open": {}, "init": {}}
        for name, values in dialogs.items():
            self.add(self.menu, f"{self.provider.algorithm(name).displayName()}…", partial(self.open, name, values))
        self.add(self.menu, "Add the Helsinki sample", partial(sample.add, QgsProject.instance()))
        if runs := program.under_way():
            self.add(self.menu, "Stop and keep the best so far", partial(program.stop_and_keep, runs[-1]))
        if plan:
            self.menu.addSeparator()
            self.add_plan_actions(self.menu, plan)

    def add_plan_actions(self, menu: QMenu, plan: Plan) -> None:
        report: QUrl = QUrl.fromLocalFile(str(plan.folder / "report.html"))
        self.add(menu, "Plan again now", partial(self.plan_again, plan))
        self.add(menu, "Open the report", partial(QDesktopServices.openUrl, report))

    def on_right_click(self, menu: QMenu, event: QgsMapMouseEvent) -> None:
        self.fill_map_menu(menu, event.mapPoint())

    def fill_map_menu(self, menu: QMenu, point: QgsPointXY) -> None:
        canvas = self.interface.mapCanvas()
        for plan in plans_in(QgsProject.instance(), only_shown=True)[:1]:
            reach, crs = REACH_PX * canvas.mapUnitsPerPixel(), canvas.mapSettings().destinationCrs()
            menu.addSeparator()
            for thing in marks.things_at(plan, point, reach, crs):
                # In a menu, a lone ampersand would mark a shortcut.
                own = menu.addMenu(thing.title.replace("&", "&&"))
                for mark in thing.marks:
                    self.add(own, mark.label, partial(self.mark, plan, thing, mark)).setEnabled(not thing.has(mark))
                if profile := marks.profile_of(plan, thing):
                    self.add(own, "Show the path profile", partial(self.show_profile, thing.title, profile))
            self.add_plan_actions(menu, plan)

    def mark(self, plan: Plan, thing: marks.Thing, mark: marks.Mark) -> None:
        thing.set(mark)
        bar = self.interface.messageBar()
        message, button = bar.createMessage("meshplan", "Marked. Mark more, or"), QPushButton("Plan again now")
        button.clicked.connect(lambda *_: self.plan_again(plan))
        message.layout().addWidget(button)
        bar.pushWidget(message, duration=8)

    def open(self, name: str, values: Values) -> None:
        import processing

        self.dialog = processing.createAlgorithmDialog(f"meshplan:{name}", values)
        # From QGIS 4.2 it is a widget that may be docked.
        getattr(self.dialog, "showWidget", self.dialog.show)()

    def plan_again(self, plan: Plan) -> None:
        self.open("again", {"FROM": str(plan.folder), "OUTPUT": str(plan.next_folder())})
        self.dialog.runAlgorithm()

    def show_profile(self, title: str, svg: str) -> None:
        picture, label = QPixmap(), QLabel()
        sized = re.sub(r'\b(width|height)="(\d+)"', lambda it: f'{it[1]}="{int(it[2]) * PROFILE_ZOOM}"', svg, count=2)
        picture.loadFromData(QByteArray(sized.encode()), "SVG")
        label.setPixmap(picture)
        label.setStyleSheet("background: white")
        self.dialog = QDialog(self.interface.mainWindow())
        self.dialog.setWindowTitle(title)
        QVBoxLayout(self.dialog).addWidget(label)
        self.dialog.show()
