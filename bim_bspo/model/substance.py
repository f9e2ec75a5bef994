"""What the names of an element's materials say that it is made of."""

from collections import Counter
from functools import cache

from ..support.naming import has_word
from ..tables.words import FINISH_WORDS
from .building import Construction, Layer
from .material_names import class_of_name, names_a_part

SHEET_M = 0.002
"""A body thinner than this is a face, and says nothing of the element's thickness."""

SKIN_M = 0.015
"""Nothing thinner is a wall or a floor, unless it is glass or metal. It is also the width assumed for a finish."""

THINNEST_STRUCTURE_M = 0.04

THICKEST_M = 2.0
"""Layers that add up to more are in the wrong unit."""


def class_of_layer(layer: Layer) -> str | None:
    """Metal that is named as a frame, a track or a trim is no sheet, and a signal passes it as it does studs."""
    found = class_of_name(layer.material) or class_of_name(layer.category)
    return "partition" if found == "metal" and names_a_part(layer.material) else found


def true_thickness_m(construction: Construction, body_m: float) -> float:
    """A body that is a mere face, or a token sheet, stands for the layers that it declares."""
    declared_m = construction.declared_m
    is_token = body_m < SHEET_M or (body_m < SKIN_M and declared_m >= THINNEST_STRUCTURE_M)
    return declared_m if is_token and body_m < declared_m < THICKEST_M else body_m


def layer_widths_m(construction: Construction, thickness_m: float) -> list[float]:
    """Where an export gives no widths, the finishes are thin, and the other layers share the rest evenly."""
    layers, declared_m = construction.layers, construction.declared_m
    widths_m = [layer.share * thickness_m if layer.share else layer.thickness_m for layer in layers]
    if not any(widths_m):
        widths_m = [None] * len(layers)
    elif None not in widths_m and declared_m and not thickness_m / 90 < declared_m < max(THICKEST_M, 2 * thickness_m):
        return [(width_m or 0.0) * thickness_m / declared_m for width_m in widths_m]  # they are in another unit
    unknown = [place for place, width_m in enumerate(widths_m) if width_m is None]
    core = [place for place in unknown if not _is_finish(layers[place])] or unknown
    known_m = sum(width_m or 0.0 for width_m in widths_m) + SKIN_M * (len(unknown) - len(core))
    # A list of materials may repeat one for each piece that is made of it. More than two are not layers.
    pieces = Counter(layers[place].material for place in core)
    each_m = max(thickness_m - known_m, 0.2 * thickness_m) / max(sum(min(count, 2) for count in pieces.values()), 1)
    shares_m = {place: each_m * min(1, 2 / pieces[layers[place].material]) for place in core}
    return [shares_m.get(place, SKIN_M) if width is None else width for place, width in enumerate(widths_m)]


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
