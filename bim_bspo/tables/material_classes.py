"""What a wall, door or floor of each class takes from a signal. docs/materials.md gives the sources."""

import math
from typing import NamedTuple


class MaterialClass(NamedTuple):
    base_db: float
    db_per_ghz: float
    thickness_m: float | None = None
    """The thickness that the figures hold for. None where thickness hardly matters."""
    is_linear: bool = False
    """Whether the loss grows in step with the thickness, and not with its root."""

    def loss_db(self, frequency_mhz: float, thickness_m: float) -> float:
        loss_db = self.base_db + self.db_per_ghz * frequency_mhz / 1000
        if self.thickness_m is None:
            return loss_db
        if self.is_linear:  # a tenth is lost at the two faces, and the rest is absorbed (ITU-R P.2040)
            return loss_db * (0.1 + 0.9 * min(thickness_m / self.thickness_m, 5.0))
        # Measured brick loses with about the root of its thickness. The limits keep that to real walls.
        return loss_db * math.sqrt(min(max(thickness_m / self.thickness_m, 0.1), 3.0))


# For about 0.8 to 6 GHz.
MATERIAL_CLASSES = {
    "open": MaterialClass(0.0, 0.0),
    "insulation": MaterialClass(0.3, 0.1),
    "finish": MaterialClass(0.5, 0.3),  # our estimate for plaster, tiles or carpet
    "partition": MaterialClass(1.0, 1.0),  # meets COST 231's light wall at 900 MHz
    "wood": MaterialClass(2.5, 0.3, 0.04),  # meets NISTIR 6055 at 900 MHz
    "glass": MaterialClass(2.0, 0.2),  # 3GPP TR 38.901
    "coated_glass": MaterialClass(23.0, 0.3),  # 3GPP TR 38.901
    "masonry": MaterialClass(3.3, 2.0, 0.18),  # NISTIR 6055's brick at 900 MHz, COST 231's heavy wall at 1.8 GHz
    "concrete": MaterialClass(5.0, 4.0, 0.2, is_linear=True),  # 3GPP TR 38.901
    "metal": MaterialClass(20.0, 2.0),  # our estimate for sheet with seams
    "earth": MaterialClass(60.0, 0.0),  # our estimate for metres of soil: enough to end an indoor link
    "timber_floor": MaterialClass(3.0, 0.6),  # meets ITU-R P.1238's residential floor at 1.9 GHz
    "concrete_floor": MaterialClass(11.0, 2.7, 0.2),  # between P.1238's office floor and COST 231's
}
