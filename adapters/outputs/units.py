"""Figures as people read them."""

import math


def power_text(power_w: float) -> str:
    for unit, size in (("W", 1.0), ("mW", 1e-3), ("µW", 1e-6), ("nW", 1e-9)):
        if power_w >= size:
            return f"{power_w / size:,.0f} {unit}" if power_w / size >= 100 else f"{power_w / size:.3g} {unit}"
    return f"{power_w / 1e-12:.3g} pW"


def gap_text(gap: float | None) -> str:
    """Rounded up, since it is a guarantee."""
    if gap is None or math.isinf(gap):
        return "none"
    digits = 2 if gap < 0.01 else 1
    return f"{max(1, math.ceil(gap * 10 ** (digits + 2) - 1e-6)) / 10**digits:.{digits}f}%"


def years_text(years: float) -> str:
    return f"{years:.1f} years" if years >= 1 else f"{years * 365.25:.0f} days"


def finite_or_none(value: float | None) -> float | None:
    """JSON has no infinity."""
    return value if value is not None and math.isfinite(value) else None


def chance_text(probability: float) -> str:
    """Rounded down, and never a certainty."""
    return "over 99%" if probability > 0.99 else f"{math.floor(100 * probability)}%"


def share_text(share: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{math.floor(1000 * share + 1e-9) / 10:g}%"
