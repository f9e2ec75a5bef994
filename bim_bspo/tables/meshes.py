"""The limits of each mesh protocol. docs/mesh.md says where each figure was read. Settings of these names override."""

from typing import NamedTuple

MESH_RADIO = "802.15.4"


class Protocol(NamedTuple):
    title: str
    max_routers: int
    """In one network, with its gateways."""
    max_children: int
    """Sensors of one station."""
    max_hops: int
    gateways_per_network: int | None
    """None where there may be any number."""
    router_dbm: float = 8.0
    """A mains device can afford the highest level of the nRF52840."""
    router_signal_dbm: float = -80.0
    """The least between routers. The real stack splits at -90 dBm, so this keeps the usual fade margin."""
    channels: tuple[int, ...] = (15, 20, 25, 11, 12, 13, 14, 16, 17, 18, 19, 21, 22, 23, 24, 26)


PROTOCOLS = {
    # A link that has faded to the next quality costs 2, and a route that costs 16 is unreachable.
    "thread": Protocol("Thread", max_routers=32, max_children=10, max_hops=7, gateways_per_network=None),
    "zigbee": Protocol("Zigbee", max_routers=50, max_children=20, max_hops=15, gateways_per_network=1),
}
