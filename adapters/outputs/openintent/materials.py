"""The name under which a wall goes to the planner, and the one loss of each name.

Hamina is reported to drop a wall whose name it does not know, so only its own names are used.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bim_bspo.model.building import ElementKind
from bim_bspo.radio.materials import Attenuation, Classifier
from bim_bspo.settings import Settings
from bim_bspo.tables.material_classes import MATERIAL_CLASSES
from bim_bspo.tables.radios import PROFILES

FREQUENCY_MHZ = PROFILES["wifi"].frequency_mhz
SAME_BAND_MHZ = 200
ALIKE_DB = 3.0
"""A wall that differs by more from the usual one of its class takes the name whose loss is nearest."""


class Material(NamedTuple):
    name: str
    colour: str
    material_class: str
    thickness_m: float = 0.0

    @property
    def usual_db(self) -> float:
        return MATERIAL_CLASSES[self.material_class].loss_db(FREQUENCY_MHZ, self.thickness_m)


_METAL = Material("Metal", "#7A2EA0", "metal")
_SOLID = (
    Material("Drywall", "#E69F00", "partition"),
    Material("Wood", "#9B6B2F", "wood", 0.04),
    Material("Drywall (Heavy)", "#B87F00", "masonry", 0.08),
    Material("Brick", "#D55E00", "masonry", 0.18),
    Material("Concrete", "#30363C", "concrete", 0.2),
)
_DOORS = (
    Material("Door (Wooden)", "#009E73", "wood", 0.04),
    Material("Door (Glass)", "#7FD6C2", "glass"),
    Material("Door (Metal)", "#CC79A7", "metal"),
)
_GLASS = Material("Glass", "#0072B2", "glass")
_WINDOW = Material("Window", "#56B4E9", "glass")


def wifi_classifier(settings: Settings) -> Classifier:
    """Losses in Wi-Fi's band, whatever radio was planned. A calibration in another band does not hold there."""
    is_same_band = abs(settings.profile.frequency_mhz - FREQUENCY_MHZ) < SAME_BAND_MHZ
    return Classifier(
        Settings(
            radio="wifi",
            materials=settings.materials,
            wall_types=settings.wall_types,
            elements=settings.elements,
            class_loss_db=settings.class_loss_db if is_same_band else {},
        )
    )


def material_of(kind: ElementKind, attenuation: Attenuation) -> Material:
    def error_db(material: Material) -> float:
        return abs(material.usual_db - attenuation.loss_db)

    choices = [*_DOORS, *_SOLID[2:]] if kind == "door" else [_WINDOW if kind == "window" else _GLASS, *_SOLID, _METAL]
    if attenuation.material_class not in ("metal", "coated_glass", "custom") and _METAL in choices:
        choices.remove(_METAL)  # however thick, concrete stays concrete
    alike = [each for each in choices if each.material_class == attenuation.material_class]
    if alike and error_db(alike[-1]) <= ALIKE_DB:
        return alike[-1]
    return min((each for each in choices if each.material_class != "glass"), key=error_db)


def mean_losses_db(lines: Iterable[tuple[Material, float, float]]) -> dict[Material, float]:
    """From each line's material, loss and length."""
    found: dict[Material, list[tuple[float, float]]] = {}
    for material, loss_db, length_m in lines:
        found.setdefault(material, []).append((loss_db, length_m))
    columns = {material: np.transpose(rows) for material, rows in sorted(found.items())}
    return {material: float(np.average(losses, weights=lengths)) for material, (losses, lengths) in columns.items()}
