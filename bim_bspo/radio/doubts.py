"""Reasons to distrust a calibration or its survey. A fit may match its links well, and still be wrong elsewhere."""

from collections.abc import Iterator

from ..support.naming import counted, listed
from .calibration import Calibration
from .fitting import Outlier
from .law import free_space_db

MOST_GAIN_DB = 6.0
"""What small antennas and a reflection can give over free space."""

LEAST_EXPONENT, MOST_EXPONENT = 1.5, 6.0
"""A corridor guides a signal, but not better than the first. The worst buildings reach the second, walls and all."""


def doubts(fitted: Calibration, frequency_mhz: float) -> Iterator[str]:
    if not fitted.links_crossing:
        yield "No measured link crosses a wall or a floor. Check that the positions are in the model's world frame."
    elif fitted.error_after_db > fitted.error_distance_only_db:
        yield "The walls explain this survey no better than distance alone. Check the positions."
    gain_db = free_space_db(frequency_mhz) - fitted.reference_loss_db
    if gain_db > MOST_GAIN_DB:
        yield (
            f"The fit loses {fitted.reference_loss_db:.0f} dB at 1 m, which is {gain_db:.0f} dB less than free space "
            f"at {frequency_mhz:g} MHz. Physics forbids that, so it is too hopeful for short links. "
            "Check the transmitted level and the frequency, and measure some links of 1 to 5 m."
        )
    if not LEAST_EXPONENT <= fitted.exponent <= MOST_EXPONENT:
        yield (
            f"The fit has an exponent of {fitted.exponent:.1f}, but in buildings it lies between {LEAST_EXPONENT:g} "
            f"and {MOST_EXPONENT:g}. Do not trust it at other distances than those measured. "
            "Check the positions, and measure both short and long links."
        )
    if fitted.outliers:
        yield (
            f"The survey has {counted(len(fitted.outliers), 'outlier')}: "
            f"{listed([_described(each) for each in fitted.outliers])}. "
            "Check those rows and their devices, and look for a wall that the model lacks or misnames."
        )


def _described(outlier: Outlier) -> str:
    if not outlier.is_heard:
        return f"row {outlier.row} (not heard, with {outlier.excess_db:.0f} dB to spare)"
    side = "weaker" if outlier.excess_db > 0 else "stronger"
    return f"row {outlier.row} ({abs(outlier.excess_db):.0f} dB {side} than the fit)"
