"""What a model that we made from a map keeps of that map, so that results join back to it, in later runs too."""

import re

from ..catalogue import Catalogue
from ..entity import Entity

MAP_SOURCE = "BimBspo_MapSource"
"""The name of a property set. It and its members are part of the stored format."""

FEATURE_ID = "FeatureId"
FEATURE_NUMBER = "FeatureNumber"
"""In place of `FEATURE_ID`, for an id that is a number. It is text too, since IFC's integers may have only 32 bits."""

LEVEL = "Level"


def source_id(space: Entity, catalogue: Catalogue) -> str | int | None:
    values = catalogue.properties(space, MAP_SOURCE)
    if re.fullmatch(r"-?[0-9]{1,255}", number := str(values.get(FEATURE_NUMBER))):
        return int(number)
    return str(values[FEATURE_ID]) if FEATURE_ID in values else None


def map_level(storey: Entity, catalogue: Catalogue) -> float | None:
    level = catalogue.properties(storey, MAP_SOURCE).get(LEVEL)
    return level if isinstance(level, float) else None
