"""How surely the sensors connect, and what was read on site, in sentences."""

from bim_bspo.model.type_names import plain_type_name
from bim_bspo.results.plan import Plan
from bim_bspo.results.readings import ReadingResult
from bim_bspo.support.naming import listed


def connected_text(share: float) -> str:
    """Rounded down, with the digits that tell two good plans apart. It is never 100%."""
    if share >= 0.9999:
        return "over 99.99%"
    digits = 2 if share >= 0.99 else 1
    return f"{int(share * 10 ** (digits + 2) + 1e-6) / 10**digits:.{digits}f}%"


def needing_help_text(plan: Plan) -> str:
    expected, sensors = plan.expected_unconnected, plan.sensors
    if expected < 0.05:
        return f"None of the {sensors:,} is likely to need help."
    return f"Expect about {expected:,.{1 if expected < 10 else 0}f} of the {sensors:,} to need help."


def measured_text(reading: ReadingResult) -> str:
    return "not heard" if reading.measured_dbm is None else f"{reading.measured_dbm:.0f} dBm"


def surprise_text(reading: ReadingResult) -> str:
    """What may explain it. Empty for a reading that is no surprise."""
    if not reading.is_surprise:
        return ""
    is_better = reading.measured_dbm is not None and reading.measured_dbm > reading.predicted_dbm
    if not reading.suspects:
        if is_better:
            return "No wall is modelled on the way. Check the room, the station and the transmit level."
        return (
            "No wall is modelled on the way. Look for one that the model lacks, for metal nearby, or a faulty device."
        )
    names = [
        f"{each.kind} '{plain_type_name(each.name) or 'unnamed'}' ({each.material_class.replace('_', ' ')})"
        for each in reading.suspects
    ]
    walls = f"{'Lighter' if is_better else 'Heavier'} than modelled, perhaps: {listed(list(dict.fromkeys(names)))}."
    return f"Check the sensor first, as walls hardly explain this. {walls}" if reading.is_inexplicable else walls
