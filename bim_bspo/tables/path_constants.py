"""The four constants of the `paths` radio model. `benchmarks/radio.py fit` derives them, and docs/radio.md explains."""

from dataclasses import dataclass

from ..support.validation import check_fields, checked, number


@dataclass(frozen=True, kw_only=True)
class PathConstants:
    bend_db: float = checked(number(1, 100), 6.0)
    """Lost at each door or corner where a route changes direction."""
    detour_db: float = checked(number(0, 100), 8.0)
    """Lost by a route as far from straight as two equal legs at a right angle. Others lose in proportion."""
    floor_db: float = checked(number(0, 100), 12.0)
    """The most that each slab after the heaviest takes, and the loss of a bent route up a stair or an atrium."""
    slant_share: float = checked(number(0, 5), 0.3)
    """A slab loses this share more to a path that is ten times as long as it is high."""

    def __post_init__(self) -> None:
        check_fields(self)
