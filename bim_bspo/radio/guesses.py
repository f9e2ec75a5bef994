"""The checks on how much of a model's loss rests on materials that are guessed, or in dispute."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from textwrap import shorten

from ..messages import Message
from ..model.building import Slab, Wall
from ..model.checks import Check, in_order
from ..model.type_names import plain_type_name
from ..settings import Settings
from ..site.site import Site
from ..support.naming import listed
from .materials import Attenuation, Classifier

NOTEWORTHY_SHARE = 0.1
DOUBTFUL_CONFLICT_SHARE = 0.02

_Measured = Sequence[tuple[Wall | Slab, float]]
"""Elements, each with its area in m²."""


def all_checks(site: Site, settings: Settings) -> tuple[Check, ...]:
    """What can be said without a plan: the site's checks, and those on materials."""
    on_materials = material_checks(site, settings, Classifier(settings))
    return in_order([*site.checks, *in_order(on_materials, settings.ignore_checks)], ())


def material_checks(site: Site, settings: Settings, classifier: Classifier) -> Iterator[Check]:
    """Only a plan can tell whether a guess matters. A model that contradicts itself is in doubt until one does."""
    if not site.building.walls or settings.propagation == "floors":
        return
    floors_m = [level.elevation_m for level in site.levels] or [0.0]
    walls = [(wall, wall.outline.area) for wall in site.building.walls if wall.construction.kind == "wall"]
    panels = [(wall, wall.outline.area) for wall in site.building.walls]
    # No link crosses the lowest floor or the roof.
    slabs = [
        (slab, slab.top.footprint.area)
        for slab in site.building.slabs
        if min(floors_m) + 1 < slab.top.height_range[0] < max(floors_m) + 1 and slab.construction.kind == "slab"
    ]
    yield from _guessed("walls", walls, classifier)
    yield from _guessed("floors", slabs, classifier)
    yield from _conflicts("walls", panels, classifier)
    yield from _conflicts("floors", slabs, classifier)


def _guessed(what: str, every: _Measured, classifier: Classifier) -> Iterator[Check]:
    guessed = [(element, area_m2) for element, area_m2 in every if _is_guessed(classifier.attenuation(element))]
    if (share := _share(guessed, every)) >= NOTEWORTHY_SHARE:
        yield Check(
            "materials-guessed",
            "note",
            Message(
                f"{share:.0%} of the {what}, by area, name no known material, so their loss is guessed from their "
                f"thickness: {_largest_named(guessed, _type_name)}.",
                "Give them materials in the model, or a class under {wall_types}.",
            ),
            _ids(guessed),
        )


def _is_guessed(rated: Attenuation) -> bool:
    return rated.basis == "guess" and rated.certainty != "conflict"


def _conflicts(what: str, every: _Measured, classifier: Classifier) -> Iterator[Check]:
    disputed = [each for each in every if classifier.attenuation(each[0]).certainty == "conflict"]
    if not disputed:
        return
    share = _share(disputed, every)
    types = _largest_named(disputed, lambda element: _dispute(element, classifier.attenuation(element).material_class))
    yield Check(
        "materials-conflict",
        "doubt" if share >= DOUBTFUL_CONFLICT_SHARE else "note",
        Message(
            f"For {max(share, 0.01):.0%} of the {what}, by area, the materials do not fit the type's name, thickness "
            f"or properties: {types}.",
            "Correct the materials in the model, or give the class under {wall_types}.",
        ),
        _ids(disputed),
    )


def _share(some: _Measured, every: _Measured) -> float:
    return sum(area_m2 for _, area_m2 in some) / max(sum(area_m2 for _, area_m2 in every), 1e-9)


def _largest_named(elements: _Measured, name_of: Callable[[Wall | Slab], str]) -> str:
    sizes: Counter[str] = Counter()
    for element, area_m2 in elements:
        sizes[name_of(element)] += round(area_m2 * 100)
    return listed([name for name, _ in sizes.most_common()], most=3)


def _ids(elements: _Measured) -> tuple[str, ...]:
    return tuple(dict.fromkeys(element.id for element, _ in elements))


def _type_name(element: Wall | Slab) -> str:
    return plain_type_name(element.construction.type_name) or "unnamed"


def _dispute(element: Wall | Slab, material_class: str) -> str:
    name = _type_name(element)
    materials = listed(
        list(dict.fromkeys(shorten(layer.material, 40) for layer in element.construction.layers)), most=2
    )
    return f"'{name}' ({element.thickness_m * 1000:.0f} mm of {materials}, read as {material_class.replace('_', ' ')})"
