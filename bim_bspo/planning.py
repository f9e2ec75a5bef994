"""Building in, plan out. Every command takes the same road:

    Building --build_site--> Site --place--> stations --assess--> Plan

`build_site` decides which spaces are rooms to serve, and where a station may hang. The `Planner` chooses the
stations, and proves how near the best possible they are. `assess` works out each area's link to them.
"""

from collections.abc import Iterable
from dataclasses import replace

from .model.building import Building
from .placement.choice import placement_found, planner_of
from .placement.links import TracedLinks
from .placement.planner import Progress
from .placement.problem import Problem
from .remembered import resumed
from .results.assessment import assess
from .results.plan import Plan
from .settings import Settings
from .site.build import build_site
from .support.validation import whole


def silent(stage: str) -> None:
    """The default for `progress`."""


def plan(building: Building, settings: Settings | None = None, *, progress: Progress = silent) -> Plan:
    """Place `settings.stations` stations, or the fewest that cover. `progress` is told each stage's name.

    Without `settings`, it uses those that an earlier plan stored in the model, or else the defaults.

    Example: `plan(read_ifc("office.ifc"), Settings(radio="ble")).stations[0].position`
    """
    return plan_of(_posed(building, settings, progress), progress)


def plan_of(problem: Problem, progress: Progress) -> Plan:
    links = TracedLinks(problem)
    return assess(problem, links, planner_of(problem, links, progress).place(problem.settings.stations))


def sweep(
    building: Building,
    settings: Settings | None = None,
    counts: Iterable[int] | None = None,
    *,
    progress: Progress = silent,
) -> list[Plan]:
    """A plan for each number of stations, by default for those around the fewest that cover."""
    wanted = None if counts is None else sorted({whole(1)("the number of stations", count) for count in counts})
    problem = _posed(building, settings, progress)
    links = TracedLinks(problem)
    planner = planner_of(problem, links, progress)
    wanted = planner.useful_counts() if wanted is None else wanted
    return [assess(problem, links, planner.place(count)) for count in wanted]


def evaluate(building: Building, settings: Settings | None = None) -> Plan:
    """Score the stations that are in the model, and any pins in the settings, without moving them."""
    problem = _posed(building, settings, silent)
    links = TracedLinks(problem)
    return assess(problem, links, placement_found(problem, links))


def _posed(building: Building, settings: Settings | None, progress: Progress) -> Problem:
    if settings is None:
        settings, messages = resumed(building.memory.settings, {}, building.name)
        building = replace(building, warnings=(*building.warnings, *messages))
    progress("Finding rooms and ceilings")
    return Problem.of(build_site(building, settings), settings)
