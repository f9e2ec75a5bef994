"""What the names of an element's materials say that it is made of."""

from functools import cache

from ..support.naming import has_word
from ..tables.words import FINISH_WORDS, MATERIAL_WORDS
from .building import Construction, Layer

SKIN_M = 0.015
"""Nothing thinner is a wall or a floor, unless it is glass or metal. It is also the width assumed for a finish."""

THINNEST_STRUCTURE_M = 0.04


@cache
def class_of_name(name: str) -> str | None:
    return next((key.split()[-1] for key, words in MATERIAL_WORDS.items() if has_word(words, name)), None)


def class_of_layer(layer: Layer) -> str | None:
    return class_of_name(layer.material) or class_of_name(layer.category)


def layer_widths_m(construction: Construction, thickness_m: float) -> list[float]:
    """Where an export gives no widths, the finishes are thin, and the other layers share the rest evenly."""
    layers = construction.layers
    widths_m = [layer.share * thickness_m if layer.share else layer.thickness_m for layer in layers]
    unknown = [place for place, width_m in enumerate(widths_m) if width_m is None]
    core = [place for place in unknown if not _is_finish(layers[place])] or unknown
    known_m = sum(width_m or 0.0 for width_m in widths_m) + SKIN_M * (len(unknown) - len(core))
    each_m = max(thickness_m - known_m, 0.2 * thickness_m) / max(len(core), 1)
    return [(each_m if place in core else SKIN_M) if width is None else width for place, width in enumerate(widths_m)]


@cache
def is_finish(construction: Construction, thickness_m: float) -> bool:
    """Whether a wall or slab is only the carpet, tiles, screed or plaster on one, which may be in another model."""
    if construction.kind not in ("wall", "slab"):
        return False
    bearing = [layer for layer in construction.layers if not _is_finish(layer)]
    classes = {class_of_layer(layer) for layer in bearing} if construction.layers else set()
    classes.add(None if has_word(FINISH_WORDS, construction.type_name) else class_of_name(construction.type_name))
    if classes & {"glass", "coated_glass", "metal"}:
        return False
    has_finish = len(bearing) < len(construction.layers)
    if thickness_m < THINNEST_STRUCTURE_M:  # but boards on joists are a floor, and a sheet of plasterboard a wall
        is_named_so = has_finish or has_word(FINISH_WORDS, construction.type_name) or bool(classes - {None})
        return thickness_m < SKIN_M or (is_named_so and not classes & {"wood", "partition"})
    is_all_finish = has_finish and all(class_of_layer(layer) == "insulation" for layer in bearing)
    # A single finish as thick as a wall names only that wall's surface.
    return is_all_finish and len(construction.layers) > 1 and thickness_m < 0.16 and classes <= {None, "insulation"}


def _is_finish(layer: Layer) -> bool:
    return has_word(FINISH_WORDS, layer.material)
