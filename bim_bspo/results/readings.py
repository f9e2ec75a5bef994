"""Each reading from site beside its prediction, and for a surprise, the walls that may explain it."""

from typing import NamedTuple

from ..placement.site_survey import Compared
from ..radio.corrections import NOT_HEARD_SCATTERS
from ..radio.explanation import Crossing
from ..rules.brief import Brief
from ..site.site import SiteRoom

MOST_SUSPECTS = 4
INEXPLICABLE_SCATTERS = 3


class ReadingResult(NamedTuple):
    host: SiteRoom
    station: str
    names_station: bool
    """If not, the station is the one that was predicted best."""
    measured_dbm: float | None
    """None if it was not heard."""
    predicted_dbm: float
    is_surprise: bool
    is_inexplicable: bool
    """It was not heard, although it had more to spare than the model is ever likely to be off."""
    suspects: tuple[Crossing, ...]
    """For a surprise, the elements on the predicted route, the heaviest first."""


def reading_result(compared: Compared, brief: Brief) -> ReadingResult:
    sighting, station, path = compared
    reading, budget = sighting.reading, brief.budgets[sighting.places[0][0]]
    predicted_dbm = budget.path_loss_db(0.0, reading.tx_dbm) - path.loss_db
    if reading.rssi_dbm is None:
        is_surprise = predicted_dbm > budget.sensitivity_dbm
    else:
        is_surprise = abs(reading.rssi_dbm - predicted_dbm) > NOT_HEARD_SCATTERS * budget.scatter_db
    crossed = {each.element_id: each for each in path.crossings if each.element_id and each.kind != "slant"}
    suspects = sorted(crossed.values(), key=lambda each: -each.loss_db)[:MOST_SUSPECTS] if is_surprise else []
    return ReadingResult(
        sighting.host,
        station.id,
        sighting.station is not None,
        reading.rssi_dbm,
        predicted_dbm,
        is_surprise,
        reading.rssi_dbm is None and predicted_dbm - budget.sensitivity_dbm > INEXPLICABLE_SCATTERS * budget.scatter_db,
        tuple(suspects),
    )
