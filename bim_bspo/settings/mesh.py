"""A mesh, in which a few gateways have a cable and routers carry the rest."""

from dataclasses import dataclass

from ..support.validation import checked, list_of, number, one_of, patterns, whole
from ..tables.meshes import PROTOCOLS, Protocol


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class MeshSettings:
    mesh: str | None = checked(
        one_of((*PROTOCOLS, "none")),
        None,
        "In a `thread` or `zigbee` mesh only gateways have a cable. Default: `none`, a star.",
    )
    gateways: int | None = checked(whole(1, 100_000), None, "How many stations have a cable. Default: the fewest.")
    routers: tuple[str, ...] = checked(patterns, (), "The model's own mains devices that route, such as luminaires.")
    max_hops: int | None = checked(
        whole(1, 30), None, "The most links from a router to a gateway. Default: the protocol's."
    )
    max_routers: int | None = checked(whole(2, 100_000), None, "Stations in one network. Default: the protocol's.")
    max_nodes: int | None = checked(whole(3), None, "Stations and sensors in one network. Default: the protocol's.")
    max_children: int | None = checked(whole(1), None, "The most sensors of one station. Default: the protocol's.")
    mesh_max_loss_db: float | None = checked(
        number(30, 200), None, "The most loss between two stations. Default: 78, after the installation loss."
    )
    mesh_channels: tuple[int, ...] = checked(
        list_of(whole(0)), (), "The channels that the networks may use. Default: the protocol's."
    )

    @property
    def protocol(self) -> Protocol | None:
        """With the limits that these settings override. None for a star."""
        if (usual := PROTOCOLS.get(self.mesh or "")) is None:
            return None
        return usual._replace(
            max_hops=self.max_hops or usual.max_hops,
            max_routers=self.max_routers or usual.max_routers,
            max_children=self.max_children or usual.max_children,
            max_nodes=self.max_nodes or usual.max_nodes,
            channels=self.mesh_channels or usual.channels,
        )
