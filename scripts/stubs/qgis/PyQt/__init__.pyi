# QGIS 4 takes these from PyQt6, so mypy checks every Qt call against it. The tests run them on PyQt5.
