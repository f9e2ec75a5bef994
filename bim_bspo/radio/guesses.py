"""The check on how much of a model's loss rests on guessed materials."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ..messages import Message
from ..model.building import Slab, Wall
from ..model.checks import Check, in_order
from ..settings import Settings
from ..site.site import Site
from ..support.naming import listed
from .materials import Classifier, plain_type_name

DOUBTFUL_SHARE = 1 / 3
NOTEWORTHY_SHARE = 0.1


def all_checks(site: Site, settings: Settings) -> tuple[Check, ...]:
    """The site's, and those on materials where the radio model uses them."""
    guesses = _guess_checks(site, settings) if site.building.walls and settings.propagation != "floors" else ()
    return in_order([*site.checks, *in_order(guesses, settings.ignore_checks)], ())


def _guess_checks(site: Site, settings: Settings) -> Iterator[Check]:
    floors_m = [level.elevation_m for level in site.levels] or [0.0]
    walls = [(wall, wall.outline.area) for wall in site.building.walls if wall.construction.kind == "wall"]
    # No link crosses the lowest floor or the roof.
    slabs = [
        (slab, slab.top.footprint.area)
        for slab in site.building.slabs
        if min(floors_m) + 1 < slab.top.height_range[0] < max(floors_m) + 1 and slab.construction.kind == "slab"
    ]
    classifier = Classifier(settings)
    yield from _guessed("walls", walls, classifier)
    yield from _guessed("floors", slabs, classifier)


def _guessed(what: str, areas_m2: Sequence[tuple[Wall | Slab, float]], classifier: Classifier) -> Iterator[Check]:
    guessed = [(element, area_m2) for element, area_m2 in areas_m2 if classifier.attenuation(element).basis == "guess"]
    share = sum(area_m2 for _, area_m2 in guessed) / max(sum(area_m2 for _, area_m2 in areas_m2), 1e-9)
    if share >= NOTEWORTHY_SHARE:
        # A floor as thick as a concrete one nearly always is, and would otherwise only lose less.
        is_safe = all(classifier.attenuation(element).material_class == "concrete_floor" for element, _ in guessed)
        types: Counter[str] = Counter()
        for element, area_m2 in guessed:
            types[plain_type_name(element.construction.type_name) or "unnamed"] += round(area_m2 * 100)
        yield Check(
            "materials-guessed",
            "doubt" if share >= DOUBTFUL_SHARE and not is_safe else "note",
            Message(
                f"{share:.0%} of the {what}, by area, name no known material, so their loss is guessed from their "
                f"thickness: {listed([name for name, _ in types.most_common()], most=3)}.",
                "Give them materials in the model, or a class under {wall_types}.",
            ),
            tuple(dict.fromkeys(element.id for element, _ in guessed)),
        )
