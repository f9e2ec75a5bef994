"""What the leaf of a door, or the pane of a window or a curtain wall, is made of.

Their names and materials take in the frame and the handle, which a signal passes by.
"""

from ..support.naming import has_word
from ..tables.qualifiers import DOOR_WORDS
from .building import Construction, Layer
from .material_names import class_of_leaf, names_a_part
from .witnesses import HEAVY, Verdict

GLASS = ("coated_glass", "glass")
STEEL_DOOR_MINUTES = 60
"""From this fire rating on, a door is as often steel as timber."""


def is_leaf(construction: Construction) -> bool:
    """A curtain wall's panel is one unless it is named, or layered, as something solid."""
    if construction.kind != "curtain wall":
        return construction.kind in ("door", "window", "skylight")
    named, classes = _named(construction), set(_leaf_layers(construction).values())
    if named in GLASS or classes.intersection(GLASS):
        return True
    if construction.declared_m and classes - {None}:
        return False
    return not (named in (*HEAVY, "partition") or (len(classes) == 1 and None not in classes))


def leaf_verdict(construction: Construction) -> Verdict:
    named, layers = _named(construction), _leaf_layers(construction)
    classes = set(layers.values())
    if named == "glass" and "coated_glass" in classes:
        return Verdict("coated_glass", "material")
    if named in GLASS:
        return Verdict(str(named), "type name")
    if construction.kind == "door":
        return _door(construction, named, layers)
    if found := next((each for each in GLASS if each in classes), None):
        return Verdict(found, "material")
    may_be_metal = construction.kind == "curtain wall" and "metal" in (named, *classes)
    return Verdict("glass", "guess", "guess", ("metal" if may_be_metal else "coated_glass",))


def _door(construction: Construction, named: str | None, layers: dict[Layer, str | None]) -> Verdict:
    classes = set(layers.values())
    metals = [layer.material for layer, found in layers.items() if found == "metal"]
    if named == "wood":
        return Verdict("wood", "type name")
    if named == "metal" and "wood" in classes:  # the name is likely the frame's
        return Verdict("wood", "material", "likely", ("metal",))
    if named == "metal" and classes.intersection(GLASS):
        return Verdict("glass", "material", "likely", ("metal",))
    if named == "metal":
        return Verdict("metal", "type name", "sure" if metals else "likely", () if metals else ("wood",))
    if found := next((each for each in ("wood", *GLASS) if each in classes), None):
        return Verdict(found, "material")
    if any(has_word(DOOR_WORDS, name) for name in metals):  # any other metal may be the handle
        return Verdict("metal", "material", "likely", ("wood",))
    may_be_metal = metals or construction.is_external or construction.fire_minutes >= STEEL_DOOR_MINUTES
    return Verdict("wood", "guess", "guess", ("glass", "metal") if may_be_metal else ("glass",))


def _named(construction: Construction) -> str | None:
    return class_of_leaf(construction.type_name) or class_of_leaf(construction.description)


def _leaf_layers(construction: Construction) -> dict[Layer, str | None]:
    return {
        layer: class_of_leaf(layer.material) or class_of_leaf(layer.category)
        for layer in construction.layers
        if not (names_a_part(layer.material) or names_a_part(layer.category))
    }
