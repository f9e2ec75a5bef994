"""The limits of each mesh protocol. docs/design.md says where each figure was read. Settings override them."""

from typing import NamedTuple

from .radios import PROFILES

MESH_RADIO = "802.15.4"


class Protocol(NamedTuple):
    title: str
    max_routers: int
    """In one network, with its gateways."""
    max_children: int
    """Sensors of one station."""
    max_hops: int
    max_nodes: int | None
    """Stations and sensors in one network."""
    shares_gateways: bool
    """Whether a network may have several."""
    router_dbm: float = 8.0
    """A mains device can afford the highest level of the nRF52840."""
    link_margin_db: float = 10.0
    """Above the sensitivity. With less, the stack does not keep a link between routers."""
    channels: tuple[int, ...] = PROFILES[MESH_RADIO].channels


PROTOCOLS = {
    # A link that has faded to the next quality costs 2, and a route that costs 16 is unreachable.
    "thread": Protocol("Thread", max_routers=32, max_children=10, max_hops=7, max_nodes=None, shares_gateways=True),
    # Children share a table of 26 with the neighbouring routers.
    "zigbee": Protocol("Zigbee", max_routers=50, max_children=20, max_hops=15, max_nodes=250, shares_gateways=False),
}
