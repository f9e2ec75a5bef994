"""A star or a mesh. A star loads nothing of a mesh."""

from typing import Protocol

from .links import TracedLinks
from .placement import Placement, as_found
from .planner import Planner, Progress
from .problem import Problem


class AnyPlanner(Protocol):
    def useful_counts(self) -> list[int]: ...

    def place(self, count: int | None) -> Placement: ...


def planner_of(problem: Problem, links: TracedLinks, progress: Progress) -> AnyPlanner:
    if problem.settings.protocol is None:
        return Planner(problem, links, progress)
    from .mesh_planner import MeshPlanner

    return MeshPlanner(problem, links, progress)


def placement_found(problem: Problem, links: TracedLinks) -> Placement:
    """The stations as they are. A mesh also gets those of the model's mains devices that it needs or gains by."""
    if problem.settings.protocol is None or not problem.site.building.mains_devices:
        return as_found(problem)
    from .own_routers import with_own_routers

    return with_own_routers(problem, links, as_found(problem))
