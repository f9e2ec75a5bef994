"""What QGIS loads. Without a desktop, it calls only `initProcessing`."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithms import PlanFromModel, PlanFromRooms
from .levels import LevelToolbar


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "bimbspo"

    def name(self) -> str:
        return "bim-bspo"

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        """A shapefile would cut the names of the fields, by which the layers are drawn."""
        return ["gpkg"]

    def loadAlgorithms(self) -> None:
        self.addAlgorithm(PlanFromRooms())
        self.addAlgorithm(PlanFromModel())


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._toolbar: LevelToolbar | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        self._toolbar = LevelToolbar(self._iface)

    def unload(self) -> None:
        if self._toolbar is not None:
            self._toolbar.remove()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self._provider = self._toolbar = None
