"""Putting a plan's layers on the map: styled, in one group and in order. Processing would load them in any."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from typing import Any

from qgis import utils
from qgis.core import QgsProcessingLayerPostProcessorInterface

from .layers import LAYERS
from .levels import show_level, shown_level
from .styles import style

_ALIVE: list[Any] = []
"""QGIS calls a post-processor long after the tool has ended, and does not keep its Python half from being freed."""


def display_when_loaded(sinks: Mapping[str, str], name: str, doubts: Sequence[str], context: Any) -> None:
    """`sinks` holds the id of each layer, by its parameter."""
    ranks = [rank for rank, layer in enumerate(LAYERS) if context.willLoadLayerOnCompletion(sinks[layer.parameter])]
    plan = _Plan(name, doubts, max(ranks, default=0))
    for rank in ranks:
        _ALIVE.append(_Placer(plan, rank))
        context.layerToLoadOnCompletionDetails(sinks[LAYERS[rank].parameter]).setPostProcessor(_ALIVE[-1])


class _Plan:
    def __init__(self, name: str, doubts: Sequence[str], bottom_rank: int) -> None:
        self._name, self._doubts, self._bottom_rank = name, doubts, bottom_rank
        self._group: Any = None
        self._ranks: dict[str, int] = {}

    def add(self, layer: Any, rank: int, project: Any, feedback: Any) -> None:
        root = project.layerTreeRoot()
        if self._group is None:
            self._group = root.insertGroup(0, f"bim-bspo: {self._name}")
            _square_up(project, layer.crs(), feedback)
            self._say_doubts()
        style(layer, LAYERS[rank].parameter)
        loose = root.findLayer(layer.id())  # the desktop puts it beside the selected layer, so maybe in this group
        ids = self._group.findLayerIds()
        above = [place for place, other in enumerate(ids, 1) if self._ranks.get(other, rank) < rank]
        self._group.insertLayer(max(above, default=0), layer)
        self._ranks[layer.id()] = rank
        if loose is not None:  # only now, or the project would drop the layer with its last node
            loose.parent().removeChildNode(loose)
        if rank == self._bottom_rank:
            _show_a_level_of(layer, project)

    def _say_doubts(self) -> None:
        """The tool's log is easily closed unread."""
        if self._doubts and utils.iface is not None:
            more = " The tool's log has more." if self._doubts[1:] else ""
            text = f"{self._name}. {self._doubts[0]}{more}"
            utils.iface.messageBar().pushWarning("bim-bspo", html.escape(text, quote=False))


class _Placer(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, plan: _Plan, rank: int) -> None:
        super().__init__()
        self._plan, self._rank = plan, rank

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self._plan.add(layer, self._rank, context.project(), feedback)


def _square_up(project: Any, crs: Any, feedback: Any) -> None:
    if not project.crs().isValid() or project.crs().isGeographic():
        project.setCrs(crs)
        feedback.pushInfo(f"The project is now shown in {crs.userFriendlyIdentifier()}, as degrees shear a building.")


def _show_a_level_of(layer: Any, project: Any) -> None:
    """The one that is shown already, or else the one nearest to the ground."""
    levels = layer.uniqueValues(layer.fields().indexOf("level"))
    if levels and shown_level(project) not in levels:
        show_level(project, min(levels, key=lambda level: (abs(level), -level)))
