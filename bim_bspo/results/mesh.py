"""What a plan says of its mesh. Stations are named by their ids."""

from typing import NamedTuple

from ..tables.meshes import Protocol


class MeshLink(NamedTuple):
    """Two stations that hear each other well enough to route."""

    start: str
    end: str
    """On a route, this is the parent of `start`."""
    path_loss_db: float
    is_route: bool


class Mesh(NamedTuple):
    protocol: Protocol
    max_loss_db: float
    """Of a link between two stations."""
    links: tuple[MeshLink, ...]
    networks: int
    cut_off: tuple[str, ...]
    """The routers that have no route to a gateway."""
    critical: tuple[tuple[str, tuple[str, ...]], ...]
    """Each router whose loss would cut other routers off, with those others."""
