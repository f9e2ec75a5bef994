"""Insulation that is modelled as a wall or a slab of its own, against the one that bears it.

Alone, 200 mm of insulation is no wall, and its core must have been lost. Beside a wall, it is just what it says.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

import shapely

from .building import Construction, Region, Slab, Wall
from .substance import THINNEST_STRUCTURE_M, class_of_layer
from .witnesses import HEAVY

GAP_M = 0.1
_SOLID = ("wall", "slab", "roof")

Element = TypeVar("Element", Wall, Slab)


def walls_with_coats(walls: Sequence[Wall]) -> tuple[Wall, ...]:
    return _marked(walls, _strip, lambda wall: (wall.outline.bounds[1], wall.outline.bounds[3]), _beside)


def slabs_with_coats(slabs: Sequence[Slab]) -> tuple[Slab, ...]:
    return _marked(slabs, lambda slab: slab.top.footprint, _slab_heights_m, lambda slab: slab.top.footprint)


def _marked(
    elements: Sequence[Element],
    plan_of: Callable[[Element], Region],
    heights_m: Callable[[Element], tuple[float, float]],
    reach_of: Callable[[Element], Region],
) -> tuple[Element, ...]:
    """A type is a coat if most of it lies against something else. The rest may be against columns."""
    soft = [each for each in elements if _is_soft(each.construction)]
    if not soft:
        return tuple(elements)
    firm = [each for each in elements if each.construction.kind in _SOLID and not _is_soft(each.construction)]
    reaches = [reach_of(each) for each in firm]
    tree = shapely.STRtree(reaches)
    balance_m2: dict[Construction, float] = defaultdict(float)
    for element in soft:
        plan, (low_m, high_m) = plan_of(element), heights_m(element)
        spans_m = {place: heights_m(firm[place]) for place in tree.query(plan)}
        near = [
            reaches[place] for place, span in spans_m.items() if span[0] < high_m - GAP_M and span[1] > low_m + GAP_M
        ]
        balance_m2[element.construction] += shapely.intersection(plan, shapely.union_all(near)).area - plan.area / 2
    coats = {each: replace(each, is_coat=True) for each, area_m2 in balance_m2.items() if area_m2 > 0}
    return tuple(
        replace(each, construction=coats[each.construction]) if each.construction in coats else each
        for each in elements
    )


@cache
def _is_soft(construction: Construction) -> bool:
    """Insulation, with at most a finish or a skin of mortar."""
    classes = {
        found
        for layer in construction.layers
        if (found := class_of_layer(layer)) not in HEAVY or (layer.thickness_m or 1.0) >= THINNEST_STRUCTURE_M
    }
    return construction.kind in _SOLID and classes - {None} == {"insulation"}


def _strip(wall: Wall) -> Region:
    return shapely.LineString([wall.start, wall.end]).buffer(max(wall.thickness_m, 0.01) / 2, cap_style="flat")


def _beside(wall: Wall) -> Region:
    """Where a coat of it would lie."""
    return shapely.LineString([wall.start, wall.end]).buffer(wall.thickness_m / 2 + 3 * GAP_M, cap_style="flat")


def _slab_heights_m(slab: Slab) -> tuple[float, float]:
    low_m, high_m = slab.top.height_range
    return low_m - slab.thickness_m - GAP_M, high_m + GAP_M
