"""Where a model comes from, and what follows from that: an indoor map has no fabric, and Revit moves its links."""

import math
from collections.abc import Iterator, Sequence

from bim_bspo.model.building import Storey
from bim_bspo.model.checks import Check

from ..model import Model

MODEL_MAKER = "bim-bspo model maker"
"""The application that our own new models name. It is part of the stored format."""

REVIT_REACH_M = 9144.0
"""30,000 feet. Revit's importer takes a larger offset of the site away, and keeps a smaller one."""

LEAST_OFFSET_M = 0.005
LEAST_TURN_DEG = 0.005


def is_indoor_map(model: Model) -> bool:
    """Whether we made it from a map, in this run or an earlier one."""
    is_ours = MODEL_MAKER in _applications(model)
    return is_ours and bool(model.all_of("IfcMapConversion")) and not model.all_of("IfcWall", "IfcSlab")


def revit_link_offset(model: Model, storeys: Sequence[Storey], north_rad: float) -> Iterator[Check]:
    """Revit links origin to origin, and turns the link by project north. It should undo the site's placement."""
    if not storeys or not any("revit" in name.lower() for name in _applications(model)):
        return
    frame = storeys[0].site_frame
    # A turned site means an export in true north, which is the turn that Revit undoes.
    is_in_true_north = abs(math.degrees(math.atan2(frame.axes[0][1], frame.axes[0][0]))) >= LEAST_TURN_DEG
    turn_deg = 0.0 if is_in_true_north else math.degrees(north_rad)
    steps = []
    if abs(turn_deg) >= LEAST_TURN_DEG:
        steps.append(
            f"turn it {abs(turn_deg):.3f}° {'' if turn_deg > 0 else 'anti'}clockwise about the internal origin"
        )
    if LEAST_OFFSET_M <= math.hypot(*frame.origin_m) < REVIT_REACH_M:
        x, y, z = (round(value, 3) + 0.0 for value in frame.local((0.0, 0.0, 0.0)))
        steps.append(f"move it by ({x:.3f}, {y:.3f}, {z:.3f}) m along project east, project north and up")
    if steps:
        yield Check(
            "revit-link-offset",
            "note",
            f"With this export's coordinate base, Revit will link the stations out of place. To correct the link, "
            f"{', and then '.join(steps)}. Or export with the base Internal Origin, oriented in True North.",
            tuple(site.GlobalId for site in model.all_of("IfcSite")),
        )


def _applications(model: Model) -> list[str]:
    return [str(each.ApplicationFullName or "") for each in model.all_of("IfcApplication")]
