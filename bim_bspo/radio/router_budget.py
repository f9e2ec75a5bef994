"""The budget of a link between two stations of a mesh. It is stricter than a sensor's."""

from typing import NamedTuple, Self

from ..tables.meshes import Protocol
from .link_budget import LinkBudget

LEAST_FADE_MARGIN_DB = 10.0
"""Every sensor behind a router rests on its link, so a smaller margin for the sensors does not carry over."""


class RouterBudget(NamedTuple):
    reach_db: float
    """The most loss at which the stack keeps the link."""
    max_loss_db: float
    """The most that is planned for."""

    @classmethod
    def of(cls, protocol: Protocol, sensors: LinkBudget) -> Self:
        settings = sensors.settings
        sent_dbm = protocol.router_dbm + 2 * settings.profile.station_gain_dbi - sensors.installation_loss_db
        reach_db = sent_dbm - sensors.sensitivity_dbm - protocol.link_margin_db
        return cls(reach_db, settings.mesh_max_loss_db or reach_db - max(settings.fade_margin_db, LEAST_FADE_MARGIN_DB))
