"""What an element does in the building, by its class, its names, its materials and its shape.

The class counts until the shape denies it: a slab that stands upright is a wall. An element of a class that says
nothing, such as a proxy, needs both a name or layers and a shape that fit.
"""

import re
from typing import Literal

from bim_bspo.model.building import Construction
from bim_bspo.model.material_names import class_of_name, classes_in_type
from bim_bspo.model.substance import class_of_layer
from bim_bspo.model.witnesses import HEAVY, THINNEST_HEAVY_M
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import has_word
from bim_bspo.tables.words import CEILING_WORDS, FITTING_WORDS, SLAB_WORDS, WALL_WORDS

from ..catalogue import Catalogue
from ..entity import Entity, optional
from .shapes import height_m, is_deck_shaped, is_wall_shaped, lies, stands, thickness_m

Role = Literal["wall", "deck", "covering"]

PROXY = "IfcBuildingElementProxy"
THINNEST_FLOOR_M = 0.1
_GLASS = {"glass", "coated_glass"}


def role_by_shape(declared: Role, element: Entity, construction: Construction, triangles: Floats) -> Role:
    """Of an element whose class makes it a wall, a slab or a covering."""
    if declared == "wall":
        if not lies(triangles):
            return "wall"
    elif stands(triangles):
        is_wall = declared == "deck" or _is_more_than_a_lining(element, construction, triangles)
        return "wall" if is_wall else declared
    is_thin = height_m(triangles) < THINNEST_FLOOR_M
    if declared == "covering":
        is_floor = not is_thin and _layer_classes(construction).intersection(HEAVY) and lies(triangles)
        return "deck" if is_floor else "covering"
    is_ceiling = is_thin and has_word(CEILING_WORDS, names_of(element, construction))
    return "covering" if is_ceiling and not _layer_classes(construction) & {*HEAVY, *_GLASS} else "deck"


def roles_by_name(element: Entity, catalogue: Catalogue) -> list[Role]:
    """Those that a proxy, a column or the like may have. Most are furniture or trees, and are never meshed."""
    construction = Construction("wall", catalogue.type_name(element), catalogue.layers(element))
    name = names_of(element, construction)
    if has_word(FITTING_WORDS, name):
        return []
    is_layered = any(layer.thickness_m for layer in construction.layers)
    holds_door = any(optional(each.RelatedOpeningElement, "HasFillings") for each in element.HasOpenings)
    is_material = element.is_a(PROXY) and (class_of_name(name) or _is_one_heavy_material(construction))
    roles: list[Role] = []
    is_wall = has_word(WALL_WORDS, name) or is_material or is_layered or holds_door
    if is_wall and not element.is_a("IfcPlate"):  # an upright plate is a panel in any case
        roles.append("wall")
    if has_word(CEILING_WORDS, name):
        roles.append("covering")
    elif has_word(SLAB_WORDS, name) or (is_layered and _layer_classes(construction).intersection(HEAVY)):
        roles.append("deck")
    return roles


def fits(role: Role, element: Entity, triangles: Floats) -> bool:
    if role == "wall":
        return is_wall_shaped(triangles)
    return is_deck_shaped(triangles) if element.is_a(PROXY) else lies(triangles)


def lying_plate(plate: Entity, catalogue: Catalogue) -> Literal["skylight", "roof", "ceiling"] | None:
    """Revit's curtain systems make glass roofs, and also ceilings of tiles. None for a plate that is neither."""
    roof = catalogue.ancestor(plate, "IfcRoof")
    if not (whole := roof or catalogue.ancestor(plate, "IfcCurtainWall")):
        return None
    construction = catalogue.construction(plate, "skylight")
    classes = {*_layer_classes(construction), *classes_in_type(construction.type_name)}
    if classes & _GLASS:
        return "skylight"
    names = [names_of(plate, construction), whole.Name or "", *(layer.material for layer in construction.layers)]
    if any(has_word(CEILING_WORDS, _without_numbers(name)) for name in names):
        return "ceiling"
    if not classes - {"metal"}:  # the metal may be the frame of a pane
        return "skylight"
    return "roof" if roof or classes.intersection(HEAVY) else "ceiling"


def names_of(element: Entity, construction: Construction) -> str:
    return _without_numbers(f"{element.Name or ''} {construction.type_name}")


def _without_numbers(name: str) -> str:
    """Revit ends each name with an id. Without it, elements of a type share one look-up."""
    return re.sub(r"\d+", " ", name)


def _layer_classes(construction: Construction) -> set[str]:
    return {found for layer in construction.layers if (found := class_of_layer(layer))}


def _is_one_heavy_material(construction: Construction) -> bool:
    return len(construction.layers) == 1 and class_of_layer(construction.layers[0]) in HEAVY


def _is_more_than_a_lining(element: Entity, construction: Construction, triangles: Floats) -> bool:
    classes = _layer_classes(construction)
    if classes & _GLASS:
        return True
    is_named_so = classes & {*HEAVY, "partition"} or has_word(WALL_WORDS, names_of(element, construction))
    return bool(is_named_so) and classes != {"insulation"} and thickness_m(triangles) >= THINNEST_HEAVY_M
