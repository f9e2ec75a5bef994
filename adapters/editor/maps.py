"""The maps that colour each sensing area by the plan's own figures. Each also puts its figure in words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bim_bspo.results.plan import Plan
from bim_bspo.rules.outcome import Outcome

from ..outputs.chances import connected_text
from ..outputs.report.colours import NOT_COVERED, RAMP, Swatch, chance_colour, chance_legend, station_colours

SIGNAL = "signal"
"""This one is a picture, cell by cell."""

TITLES = {
    SIGNAL: "Signal",
    "chance": "Chance of connecting",
    "station": "Serving station",
    "reach": "Stations in reach",
}

_COLOURS = (NOT_COVERED, RAMP[0], RAMP[2], RAMP[3], RAMP[5])
_REACH_TEXTS = ("none in reach", "1 station", "2 stations", "3 stations", "4 or more")


class AreaMap(NamedTuple):
    colour: Callable[[int], str]
    """Of an area."""
    words: Callable[[Sequence[int]], str]
    """For a room, given its areas. Its worst area speaks for it."""
    legend: list[Swatch]


def area_map(name: str, plan: Plan, outcome: Outcome) -> AreaMap:
    """The stations have the colours of `plan`, which hold still while a drag changes the outcome."""
    chance, in_reach = outcome.connect_probability, outcome.in_reach
    if name == "chance":
        return AreaMap(
            lambda area: chance_colour(chance[area]) if in_reach[area] else NOT_COVERED,
            lambda areas: connected_text(min(chance[area] for area in areas)).replace("over ", ">"),
            chance_legend(),
        )
    if name == "reach":
        return AreaMap(
            lambda area: _COLOURS[min(in_reach[area], len(_COLOURS) - 1)],
            lambda areas: f"{min(in_reach[area] for area in areas)} in reach",
            list(map(Swatch, _COLOURS, _REACH_TEXTS)),
        )
    colours = station_colours(plan)

    def station(area: int) -> str:
        return outcome.names[outcome.station_of_area[area]] if in_reach[area] else "none"

    return AreaMap(
        lambda area: colours.get(station(area), RAMP[0]) if in_reach[area] else NOT_COVERED,
        lambda areas: ", ".join(dict.fromkeys(map(station, areas))),
        [Swatch(NOT_COVERED, "no station"), Swatch("", "Each other colour is one station, and rooms name theirs")],
    )
