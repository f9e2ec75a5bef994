"""Which level is shown. It is a variable of the project, so tables, joins and exports still hold every level."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsExpressionContextUtils, QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QComboBox, QLabel

VARIABLE = "bim_bspo_level"

_OF_ROOMS = {"level", "storey", "station", "connect_probability"}


def shown_level(project: Any) -> float | None:
    try:
        return float(project.customVariables()[VARIABLE])
    except (KeyError, TypeError, ValueError):
        return None


def show_level(project: Any, level: float) -> None:
    QgsExpressionContextUtils.setProjectVariable(project, VARIABLE, f"{level:g}")
    for layer in project.mapLayers().values():
        if isinstance(layer, QgsVectorLayer) and "level" in layer.fields().names():
            layer.triggerRepaint()


def level_names(project: Any) -> dict[float, str]:
    """Of all the plans in the project, from the top floor down."""
    storeys: dict[float, set[str]] = {}
    for layer in project.mapLayers().values():
        if isinstance(layer, QgsVectorLayer) and _OF_ROOMS.issubset(layer.fields().names()):
            for room in (each for each in layer.getFeatures() if isinstance(each["level"], (int, float))):
                storeys.setdefault(room["level"], set()).add(str(room["storey"]))
    return {level: ", ".join(sorted(storeys[level])) for level in sorted(storeys, reverse=True)}


class LevelToolbar:
    def __init__(self, iface: Any) -> None:
        self._project = project = QgsProject.instance()
        self._chooser = QComboBox()
        self._chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._chooser.setToolTip("The level that bim-bspo's layers show")
        self._chooser.activated.connect(lambda index: show_level(project, self._chooser.itemData(index)))
        self._toolbar = iface.addToolBar("bim-bspo")
        self._toolbar.setObjectName("bim_bspo_levels")
        self._toolbar.addWidget(QLabel("bim-bspo level "))
        self._toolbar.addWidget(self._chooser)
        self._signals = (project.layersAdded, project.layersRemoved, project.customVariablesChanged)
        for signal in self._signals:
            signal.connect(self._refresh)
        self._refresh()

    def remove(self) -> None:
        for signal in self._signals:
            signal.disconnect(self._refresh)
        self._toolbar.deleteLater()

    def _refresh(self, *_: Any) -> None:
        names, shown = level_names(self._project), shown_level(self._project)
        self._chooser.clear()
        for level, name in names.items():
            self._chooser.addItem(name, level)
        self._chooser.setCurrentIndex(next((index for index, level in enumerate(names) if level == shown), -1))
        self._chooser.setEnabled(bool(names))
